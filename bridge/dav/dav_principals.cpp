#include "bridge/dav/dav_principals.h"

#include <fmt/format.h>

#include <set>

#include "bridge/site/people/addresses.h"
#include "bridge/site/people/directory.h"
#include "mapping/model/resource_kind.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using caldav::Principal;
using mapping::Role;

Principal principalOf(const mapping::Party& party, const SiteConfig& config) {
    Principal principal{party.id, Principal::Type::Person,
                        party.name.empty() ? party.address : party.name, party.address};
    if (party.role == Role::Visitor) principal.type = Principal::Type::Visitor;
    if (const config::Resource* resource =
            party.isResource() ? config.resource(party.id) : nullptr) {
        principal.type =
            kindOf(party.role).isRoom ? Principal::Type::Room : Principal::Type::Resource;
        std::vector<std::string> details = resource->equipment;
        if (resource->seats > 0) {
            details.insert(details.begin(), mapping::counted(resource->seats, "seat"));
        }
        principal.details = fmt::format("{}", fmt::join(details, ", "));
    }
    return principal;
}

}  // namespace

DavPrincipals::DavPrincipals(UserView& view)
    : view_(view), principal_(principalOf(partyOf(view.user()), view.config())) {}

std::optional<Principal> DavPrincipals::principal(const std::string& name) {
    const std::optional<mapping::Party> party = partyNamed(view_.read(), name);
    return party ? std::optional(principalOf(*party, view_.config())) : std::nullopt;
}

std::optional<Principal> DavPrincipals::principalAt(std::string_view address) {
    const std::string meant =
        addressMeant(view_.read(), {"ATTENDEE", std::string(address)}, view_.origin());
    return meant.empty() ? std::nullopt : principal(recognise(view_.read(), meant).id);
}

std::string DavPrincipals::siteId() {
    if (siteId_.empty()) siteId_ = siteIdOf(view_.read());
    return siteId_;
}

std::vector<Principal> DavPrincipals::directory() {
    std::vector<Principal> all;
    for (const config::Resource& each : view_.config().settings().resources) {
        all.push_back(principalOf(partyOf(each), view_.config()));
    }
    for (const store::User& each : view_.read().users.active()) {
        all.push_back(principalOf(partyOf(each), view_.config()));
    }
    return all;
}

std::vector<std::string> DavPrincipals::homes() {
    std::set<std::string> shared;
    for (const caldav::Proxy level : {caldav::Proxy::Read, caldav::Proxy::Write}) {
        for (std::string& each : proxyFor(level)) shared.insert(std::move(each));
    }
    std::vector<std::string> owners{view_.user().name};
    owners.insert(owners.end(), shared.begin(), shared.end());
    for (const config::Resource& each : view_.config().settings().resources) {
        owners.push_back(each.id);
    }
    return owners;
}

std::vector<std::string> DavPrincipals::proxiesOf(const std::string& owner, caldav::Proxy level) {
    return view_.read().users.proxiesOf(owner, level == caldav::Proxy::Write);
}

std::vector<std::string> DavPrincipals::proxyFor(caldav::Proxy level) {
    return view_.read().users.proxyFor(view_.user().name, level == caldav::Proxy::Write);
}

}  // namespace caviar::service
