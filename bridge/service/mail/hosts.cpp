#include "bridge/service/mail/hosts.h"

#include "mapping/ical/parser.h"
#include "mapping/occasions.h"

namespace caviar::service {

std::vector<store::Invitation> currentInvitations(const Work& work, const std::string& address) {
    constexpr int most = 50;
    std::vector<store::Invitation> found = work.correspondence.invitationsOf(address, most);
    std::erase_if(found, [&](const store::Invitation& each) {
        return each.sent.empty() ||
               mapping::endOf(work.objectOf(ical::parse(each.sent)).timeline()) <= work.now;
    });
    return found;
}

}  // namespace caviar::service
