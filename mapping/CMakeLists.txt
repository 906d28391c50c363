# The format alone, which caldav/ uses without knowing of rooms or laws.
caviar_folder(ical PUBLIC caviar::core PRIVATE ${CCTZ} ${ICAL} fmt::fmt ICU::i18n ICU::uc OpenSSL::Crypto)

# Other programs get the remaining folders as the one library caviar::mapping.
caviar_library(mapping desk.cpp)
target_link_libraries(caviar_mapping PUBLIC caviar::core caviar::ical PRIVATE fmt::fmt)

# Makes a folder a library that may use those named after it, and adds its code to caviar::mapping.
function(mapping_folder folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    caviar_library(mapping_${folder} ${sources})
    list(TRANSFORM ARGN PREPEND caviar::mapping_)
    target_link_libraries(caviar_mapping_${folder} PUBLIC caviar::ical ${ARGN} PRIVATE fmt::fmt)
    target_sources(caviar_mapping PRIVATE $<TARGET_OBJECTS:caviar_mapping_${folder}>)
endfunction()

mapping_folder(model)
mapping_folder(text model)
mapping_folder(privacy model)
mapping_folder(editing model)
mapping_folder(booking privacy text)
mapping_folder(scheduling privacy text)
mapping_folder(imip booking scheduling)
mapping_folder(publishing scheduling)

# The English template and every translation are embedded as one text, so a language is one file.
file(GLOB translations CONFIGURE_DEPENDS text/po/*.po)
foreach(path text/po/caviar.pot ${translations})
    file(READ ${path} text)
    string(APPEND catalogues "${text}\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
endforeach()
file(CONFIGURE OUTPUT catalogues.po @ONLY CONTENT "@catalogues@")
caviar_embed(mapping_text ${CMAKE_CURRENT_BINARY_DIR}/catalogues.po)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/catalogues_po.cpp
    PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
