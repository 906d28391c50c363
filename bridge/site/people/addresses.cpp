#include "bridge/site/people/addresses.h"

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_set>
#include <vector>

#include "bridge/site/config_guard.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/facts.h"
#include "caldav/paths.h"
#include "caldav/resource_id.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

namespace caviar::service {
namespace {

constexpr std::string_view mailScheme = "mailto:";

std::string addressOfName(const Transaction& tx, std::string_view name) {
    return partyNamed(tx, name).value_or(mapping::Party{}).address;
}

/// The host of an HTTP URL, with its port unless that is a usual one.
std::string hostIn(std::string_view url) {
    const std::size_t scheme = url.find("://");
    if (scheme == std::string_view::npos) return "";
    std::string_view host = url.substr(scheme + 3, url.find('/', scheme + 3) - scheme - 3);
    host.remove_prefix(host.find('@') + 1);
    if (host.ends_with(":80") || host.ends_with(":443")) host = host.substr(0, host.rfind(':'));
    return ical::lower(host);
}

/// A proxy may serve the site under a path of its own, so only the end is compared.
std::string addressOfPrincipal(const Transaction& tx, std::string_view url,
                               std::string_view origin) {
    if (!url.starts_with('/') && hostIn(url) != hostIn(origin) &&
        hostIn(url) != hostIn(tx.config.publicUrl())) {
        return "";
    }
    std::vector<std::string> path = caldav::segmentsOf(url).value_or(std::vector<std::string>());
    if (path.size() < 3 || path[path.size() - 3] != "dav" ||
        path[path.size() - 2] != "principals") {
        return "";
    }
    return addressOfName(tx, path.back());
}

/// The Outlook add-in names a room by the resource-id that its search has found.
std::string addressOfResourceId(const Transaction& tx, std::string_view id) {
    const std::string site = siteIdOf(tx);
    if (!id.starts_with(caldav::startOfResourceIds(site))) return "";
    const auto isOf = [&](const std::string& name) {
        return caldav::resourceIdOf(site, caldav::principalPath(name)) == id;
    };
    for (const config::Resource& each : tx.config.settings().resources) {
        if (isOf(each.id)) return each.email;
    }
    for (const store::User& each : tx.users.active()) {
        if (isOf(each.name)) return each.email;
    }
    return "";
}

/// What follows mailto:, decoded (RFC 6068); empty for another scheme.
std::string mailboxIn(const ical::Property& person) {
    const std::string value = ical::lower(ical::trim(person.value()));
    if (!value.starts_with(mailScheme)) return "";
    const auto decoded = caldav::segmentsOf(std::string_view(value).substr(mailScheme.size()));
    return decoded && decoded->size() == 1 ? decoded->front() : "";
}

bool isPersonLine(const ical::Property& line) {
    return line.name() == "ORGANIZER" || line.name() == "ATTENDEE";
}

/// The Android account name that stands for the author as ORGANIZER, or empty. Android names a
/// calendar's owner by their account, which can have any name. But an author who is invited under
/// their own address is not the organizer.
std::string accountOfAuthor(const Transaction& tx, const ical::Object& event,
                            const store::User& author) {
    const ical::Property* organizer = event.mainEntry().find("ORGANIZER");
    std::string account = organizer != nullptr ? mailboxIn(*organizer) : "";
    if (account.empty() || account.find('@') != std::string::npos ||
        !addressMeant(tx, *organizer, "").empty() ||
        mapping::isListed(event.calendar(), author.email)) {
        return "";
    }
    return account;
}

/// `corrections` has an address for each ORGANIZER and ATTENDEE line, or nothing if it can stay.
ical::Component corrected(ical::Component calendar,
                          const std::map<std::string, std::string>& corrections) {
    for (ical::Component* entry : calendar.entries()) {
        for (ical::Property& line : entry->properties) {
            const std::string address = isPersonLine(line) ? corrections.at(line.unfolded()) : "";
            if (address.empty()) continue;
            line.setValue(std::string(mailScheme) + address);
            line.removeParameter("EMAIL");
        }
    }
    return calendar;
}

}  // namespace

/// The secret is random and moves with the database. The hash does not reveal it.
std::string siteIdOf(const Transaction& tx) {
    return ical::stableHash(store::Facts(tx.database).get(formSecret).value_or(""));
}

std::string addressMeant(const Transaction& tx, const ical::Property& person,
                         std::string_view origin) {
    const std::string value = ical::lower(ical::trim(person.value()));
    std::string written = mapping::addressOf({person.name(), value});
    if (!written.empty()) return written;
    std::string known;
    if (value.starts_with('/') || value.starts_with("http://") || value.starts_with("https://")) {
        known = addressOfPrincipal(tx, value, origin);
    } else if (value.starts_with(mailScheme)) {
        known = addressOfName(tx, mailboxIn(person));
    } else if (value.starts_with("urn:uuid:")) {
        known = addressOfResourceId(tx, value);
    } else if (value.find(':') == std::string::npos) {
        known = addressOfName(tx, value);
    }
    if (!known.empty()) return known;
    return mapping::addressOf({person.name(), person.parameter("EMAIL").value_or("")});
}

ical::Object withMailAddresses(const Transaction& tx, const ical::Object& event,
                               const store::User& author, std::string_view origin) {
    const std::string account = accountOfAuthor(tx, event, author);
    // Keyed by the whole line. Empty if it is correct.
    std::map<std::string, std::string> corrections;
    std::unordered_set<const void*> seen;  // Changed dates repeat the lines of the series.
    bool needed = false;
    for (const ical::Component* entry : event.calendar().entries()) {
        for (const ical::Property& line : entry->properties) {
            if (!isPersonLine(line) || !seen.insert(line.identity()).second) continue;
            const auto [correction, isNew] = corrections.try_emplace(line.unfolded());
            if (!isNew) continue;
            const bool own = !account.empty() && mailboxIn(line) == account;
            const std::string address = own ? author.email : addressMeant(tx, line, origin);
            if (address != mapping::addressOf(line)) correction->second = address;
            needed = needed || !correction->second.empty();
        }
    }
    if (!needed) return event;
    return tx.objectOf(corrected(event.calendar(), corrections));
}

}  // namespace caviar::service
