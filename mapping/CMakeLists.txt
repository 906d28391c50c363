# The format alone, which caldav/ uses without knowing of rooms or laws.
caviar_library(ical
    ical/bundle.cpp
    ical/calendar_scale.cpp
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
    ical/sessions.cpp
    ical/shape.cpp
    ical/splitter.cpp
    ical/system_zone.cpp
    ical/text.cpp
    ical/timeline.cpp
    ical/windows_zones.cpp
    ical/zone_names.cpp
    ical/zone_offsets.cpp)
target_link_libraries(caviar_ical PUBLIC caviar::core PRIVATE ${CCTZ} ${ICAL} fmt::fmt ICU::i18n ICU::uc OpenSSL::Crypto)

# A new kind of resource needs no line here.
file(GLOB kinds CONFIGURE_DEPENDS model/kinds/*.cpp)

caviar_library(mapping
    desk.cpp
    booking/alternatives.cpp
    booking/explain.cpp
    booking/judge.cpp
    booking/orders.cpp
    booking/reconcile.cpp
    booking/venue.cpp
    editing/absence.cpp
    editing/coverage.cpp
    editing/edits.cpp
    editing/room_copies.cpp
    editing/single_dates.cpp
    imip/cancels.cpp
    imip/changed_dates.cpp
    imip/message.cpp
    imip/negotiation.cpp
    imip/recipients.cpp
    imip/rsvps.cpp
    imip/thread.cpp
    model/alarms.cpp
    model/beds.cpp
    model/claim_collector.cpp
    model/claims.cpp
    model/comparison.cpp
    model/demand.cpp
    model/description.cpp
    model/entry.cpp
    model/notes.cpp
    model/occasions.cpp
    model/occurrence_index.cpp
    ${kinds}
    model/resource_kind.cpp
    model/roster.cpp
    model/site_zone.cpp
    privacy/alias.cpp
    privacy/name_search.cpp
    privacy/privacy.cpp
    publishing/itinerary.cpp
    publishing/publishing.cpp
    scheduling/answer_overrides.cpp
    scheduling/answers.cpp
    scheduling/external_answers.cpp
    scheduling/itip.cpp
    scheduling/kept_answers.cpp
    scheduling/marks.cpp
    scheduling/own_settings.cpp
    text/plural_forms.cpp
    text/po_file.cpp
    text/wording.cpp
    text/words.cpp)
target_link_libraries(caviar_mapping PUBLIC caviar::core caviar::ical PRIVATE fmt::fmt)

# The English template and every translation are embedded as one text, so a language is one file.
file(GLOB translations CONFIGURE_DEPENDS text/po/*.po)
foreach(path text/po/caviar.pot ${translations})
    file(READ ${path} text)
    string(APPEND catalogues "${text}\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
endforeach()
file(CONFIGURE OUTPUT catalogues.po @ONLY CONTENT "@catalogues@")
caviar_embed(mapping ${CMAKE_CURRENT_BINARY_DIR}/catalogues.po)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/catalogues_po.cpp
    PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
