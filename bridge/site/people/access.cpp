#include "bridge/site/people/access.h"

#include <algorithm>

#include "mapping/ical/parser.h"
#include "mapping/model/alarms.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {

using store::Record;

Access::Access(const Transaction& tx, const store::User& user, const std::string& owner,
               mapping::Role role)
    : tx_(tx),
      user_(user),
      actsFor_(tx.users.proxyFor(user.name, true)),
      personal_(role == mapping::Role::Colleague) {
    if (personal_) {
        manages_ = owner == user.name;
        adds_ = isFor(owner);
        reads_ = adds_ || tx.users.isProxy(user.name, owner, false);
        return;
    }
    const config::Resource* resource = tx.config.resource(owner);
    manages_ = resource != nullptr ? manages(user, *resource) : user.is(store::User::Admin);
    busyTimeOnly_ = role == mapping::Role::Visitor && !user.is(store::User::Desk);
}

bool Access::isFor(const std::string& person) const {
    return person == user_.name || std::binary_search(actsFor_.begin(), actsFor_.end(), person);
}

/// A user who sees only busy time may not save, since that would overwrite the hidden details.
bool Access::mayChange(const Record& record) const {
    return sees(record) && maskFor(record) == mapping::Mask::None &&
           (manages_ || isFor(record.owner));
}

mapping::Mask Access::maskFor(const Record& record) const {
    if (!busyTimeOnly_ && !record.is(Record::Private)) return mapping::Mask::None;
    if (manages_ || record.owner == user_.name || record.isSlip()) return mapping::Mask::None;
    if (busyTimeOnly_ && !isFor(record.owner)) return mapping::Mask::Everything;
    return record.is(Record::Private) ? mapping::Mask::Private : mapping::Mask::None;
}

bool Access::keepsAlarms(const Record& record) const {
    return record.isSlip() || (record.owner == user_.name && (personal_ || !record.isCopy()));
}

std::string Access::etagOf(const Record& record) const {
    std::string etag;
    writeEtag(record, etag);
    return etag;
}

void Access::writeEtag(const Record& record, std::string& etag) const {
    etag = record.tag;
    if (record.etagBumps > 0) etag += '-' + std::to_string(record.etagBumps);
    if (maskFor(record) != mapping::Mask::None) etag += "-busy";
}

bool Access::readsAsStored(const Record& record) const {
    return maskFor(record) == mapping::Mask::None &&
           (!record.is(Record::Personal) || keepsAlarms(record));
}

std::string Access::textOf(const Record& record) const {
    std::string text = tx_.objects.data(record.id);
    if (readsAsStored(record)) return text;

    ical::Component calendar = ical::parse(text);
    mapping::mask(calendar, maskFor(record));
    if (!organizes(record)) mapping::hideMarks(calendar);
    mapping::takeAlarms(calendar);
    if (const auto own = tx_.objects.alarms(record.id, user_.name)) {
        mapping::putAlarms(calendar, ical::parse(*own));
    }
    return calendar.toString();
}

bool manages(const store::User& user, const config::Resource& resource) {
    return user.is(store::User::Admin) ||
           std::count(resource.managers.begin(), resource.managers.end(), user.name) > 0;
}

}  // namespace caviar::service
