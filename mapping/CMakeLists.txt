# The format alone, which caldav/ uses without knowing of rooms or laws.
caviar_library(ical
    ical/bundle.cpp
    ical/component.cpp
    ical/date_time.cpp
    ical/defined_zone.cpp
    ical/encoding.cpp
    ical/free_busy.cpp
    ical/instances.cpp
    ical/moment.cpp
    ical/object.cpp
    ical/parser.cpp
    ical/recurrence.cpp
    ical/repetition.cpp
    ical/rule.cpp
    ical/shape.cpp
    ical/splitter.cpp
    ical/system_zone.cpp
    ical/text.cpp
    ical/timeline.cpp
    ical/zone_names.cpp)
target_link_libraries(caviar_ical PRIVATE ${CCTZ} ${ICAL} fmt::fmt ICU::i18n ICU::uc OpenSSL::Crypto)

caviar_library(mapping
    absence.cpp
    alarms.cpp
    alias.cpp
    alternatives.cpp
    answers.cpp
    claims.cpp
    comparison.cpp
    demand.cpp
    desk.cpp
    edits.cpp
    entry.cpp
    explain.cpp
    explain_rules.cpp
    imip/message.cpp
    imip/negotiation.cpp
    imip/rsvps.cpp
    imip/thread.cpp
    itip.cpp
    itinerary.cpp
    judge.cpp
    marks.cpp
    occasions.cpp
    outcome_elsewhere.cpp
    privacy.cpp
    publishing.cpp
    reconcile.cpp
    roster.cpp
    site_zone.cpp
    venue.cpp
    wording.cpp
    words.cpp)
caviar_embed(mapping catalogue.txt)
target_link_libraries(caviar_mapping PUBLIC caviar::core caviar::ical PRIVATE fmt::fmt)
