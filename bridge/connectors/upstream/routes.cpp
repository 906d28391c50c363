#include "bridge/connectors/upstream/routes.h"

#include "bridge/net/dav_client.h"
#include "bridge/site/people/directory.h"
#include "caldav/paths.h"

namespace caviar::remote {
namespace {

using Segments = std::vector<std::string>;

Segments segmentsIn(std::string_view path) {
    return caldav::segmentsOf(path).value_or(Segments());
}

}  // namespace

bool isRoot(std::string_view path) {
    const Segments segments = segmentsIn(path);
    return segments.empty() || segments == Segments{"dav"};
}

bool isWithin(const config::Upstream& upstream, std::string_view path) {
    const Segments root = segmentsIn(upstream.account.url.path);
    return isRoot(path) || root.empty() || root.front() == segmentsIn(path).front();
}

/// Cyrus is under /dav/ too, but has /user/ before each name.
bool isUpstreams(const service::Transaction& tx, const store::UpstreamLogin& login,
                 std::string_view path) {
    if (!isWithin(tx.config.settings().upstream.value(), path)) return false;
    const Segments segments = segmentsIn(path);
    if (segments.size() < 2 || segments[0] != "dav") return true;
    if (segments[1] == "addressbooks") return segments.size() > 2 && segments[2] != "directory";
    if (segments[1] != "calendars" && segments[1] != "principals") return true;
    if (segments.size() == 2) return login.home.starts_with(caldav::rootPath);
    if (login.home.starts_with(caldav::homePath(segments[2]))) return true;
    const std::optional<mapping::Party> party = partyNamed(tx, segments[2]);
    if (party && party->role != mapping::Role::Colleague) return false;
    return party ? parentOf(login.home) == caldav::homesPath
                 : login.home.empty() || login.home.starts_with(caldav::rootPath);
}

}  // namespace caviar::remote
