#include "bridge/admin/import_file.h"

#include "mapping/ical/parser.h"

namespace caviar::service {

ImportFile::ImportFile(std::string_view bytes, std::string_view charset) {
    const auto keep = [&](std::size_t calendar, const ical::Component& entry) {
        spool_.add(splitter_.note(calendar, entry),
                   std::to_string(calendar) + ' ' + entry.toString());
    };
    splitter_.setCalendars(ical::parseFile(bytes, charset, keep));
}

void ImportFile::forEach(const std::function<void(ical::Component, std::size_t)>& visit) {
    std::size_t read = 0;
    spool_.forEach([&](const std::string& /*key*/, const std::vector<std::string>& texts) {
        std::vector<ical::Splitter::Entry> entries;
        entries.reserve(texts.size());
        for (const std::string& each : texts) {
            entries.push_back({std::stoul(each), ical::parsePart(each.substr(each.find(' ') + 1))});
        }
        ++read;
        for (ical::Component& each : splitter_.objectsOf(std::move(entries))) {
            visit(std::move(each), read);
        }
    });
}

}  // namespace caviar::service
