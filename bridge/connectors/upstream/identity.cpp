#include "bridge/connectors/upstream/identity.h"

#include "caldav/paths.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

namespace caviar::remote {
namespace {

using caldav::cal;
using caldav::dav;

std::string firstPath(const std::vector<Member>& members, caldav::XmlName property) {
    const auto hrefs = members.empty() ? std::vector<std::string>() : members[0].hrefs(property);
    const std::string path = hrefs.empty() ? "" : canonical(hrefs.front());
    if (path.size() > 1) return asCollection(path);
    throw net::Failure(
        "It names no " + std::string(property.local) +
        ". Is [upstream] url the root of its CalDAV service, and does that ask for a login?");
}

}  // namespace

std::optional<service::Identity> identify(const DavClient& client) {
    std::string principal;
    try {
        const caldav::XmlName who = dav("current-user-principal");
        principal = firstPath(client.propfind(client.server().path, 0, {who}), who);
    } catch (const Unexpected& answer) {
        if (answer.status() == 401 || answer.status() == 403) return {};
        throw;
    }
    const std::vector<Member> found = client.propfind(
        principal, 0,
        {dav("displayname"), cal("calendar-home-set"), cal("calendar-user-address-set")});
    service::Identity identity{ical::lower(caldav::segmentsOf(principal).value().back()),
                               "",
                               principal,
                               firstPath(found, cal("calendar-home-set")),
                               {}};
    identity.fullName = found.front().text(dav("displayname"));
    for (const std::string& each : found.front().hrefs(cal("calendar-user-address-set"))) {
        const std::string address = mapping::addressOf({"ATTENDEE", each});
        if (config::isValidAddress(address)) identity.addresses.push_back(address);
    }
    return identity;
}

}  // namespace caviar::remote
