<calendar-query xmlns="urn:ietf:params:xml:ns:caldav">
<calendar-data><comp name="VCALENDAR"><allprop/><comp name="VEVENT"><prop name="UID" novalue="yes"/></comp></comp>
<expand start="20300101T000000Z" end="20310101T000000Z"/></calendar-data>
<filter><comp-filter name="VCALENDAR"><comp-filter name="VEVENT"><time-range start="20300101T000000Z"/>
<prop-filter name="ATTENDEE"><text-match collation="i;octet" negate-condition="yes">b</text-match><param-filter name="X"><is-not-defined/></param-filter></prop-filter>
<comp-filter name="VALARM"><time-range end="20400101T000000Z"/></comp-filter>
</comp-filter></comp-filter></filter></calendar-query>
