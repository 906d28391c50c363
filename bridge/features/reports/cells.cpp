#include "bridge/features/reports/cells.h"

#include <fmt/format.h>

#include "bridge/site/people/access.h"
#include "mapping/text/wording.h"

namespace caviar::service {

std::string withCommas(const std::vector<std::string>& items) {
    return mapping::joined(items, ", ");
}

std::string resourceOf(const Share& share, const Transaction& tx) {
    const config::Resource* resource = tx.config.resource(share.claim.resource);
    return resource != nullptr ? resource->name : share.claim.resource;
}

std::string visitorsOf(const Engagement& engagement, mapping::Claim::Kind kind) {
    std::vector<std::string> people;
    for (const Share* each : engagement.of(kind)) {
        const mapping::Party& who = each->visitor;
        people.push_back(who.name.empty() ? who.address
                                          : fmt::format("{} <{}>", who.name, who.address));
    }
    return engagement.appointment.isPrivate ? "" : withCommas(people);
}

std::string noteFor(const store::User& reader, const Engagement& engagement, const Share& share,
                    const Transaction& tx) {
    const config::Resource* resource = tx.config.resource(share.claim.resource);
    const bool mayRead =
        !engagement.appointment.isPrivate ||
        (!reader.name.empty() && engagement.appointment.record.owner == reader.name) ||
        (resource != nullptr && manages(reader, *resource));
    return mayRead || share.claim.note.empty() ? share.claim.note
                                               : tx.config.words()("booking.private");
}

ReportRow rowOf(const Engagement& engagement, const Transaction& tx, const ReportRow& middle) {
    const core::Tick begin = mapping::wallOf(engagement.appointment.time.begin, *tx.config.zone());
    const core::Tick end = mapping::wallOf(engagement.appointment.time.end, *tx.config.zone());
    const bool sameDay = mapping::midnightOf(begin) == mapping::midnightOf(end);
    const bool secret = engagement.appointment.isPrivate;
    ReportRow row{mapping::isoDate(begin), mapping::clockWords(begin),
                  (sameDay ? "" : mapping::isoDate(end) + ' ') + mapping::clockWords(end)};
    row.insert(row.end(), middle.begin(), middle.end());
    row.push_back(secret ? tx.config.words()("booking.private") : engagement.appointment.title);
    row.push_back(secret ? "" : engagement.owner);
    return row;
}

}  // namespace caviar::service
