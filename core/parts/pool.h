#pragma once

#include "core/names.h"
#include "core/parts/relation.h"

namespace caviar::core {

/// Pool[T,X]: which X exist at each time. Its operations have no precondition, so that a stay can
/// be extended over dates that it already has.
///
/// Several bookings may each want a member to exist. Each then creates it as a sponsor, and it
/// exists until the last has withdrawn.
template <class T, class X>
class Pool {
public:
    using When = SetOf<T>;

    Pool(Ledger& ledger, Part part) : members_(ledger, part) {}

    void create(const When& when, const X& member, const Sponsor& sponsor = {}) {
        members_.add(member.text(), sponsor.text(), when);
    }
    void destroy(const When& when, const X& member, const std::optional<Sponsor>& sponsor = {}) {
        if (sponsor) {
            members_.remove(member.text(), sponsor->text(), when);
        } else {
            members_.removeAll(Side::Resource, member.text(), when);
        }
    }

    /// Objects unless the member exists at every time.
    [[nodiscard]] Objection require(const When& when, const X& member) const {
        return members_.requireHeld(Side::Resource, member.text(), when);
    }
    When timesOf(const X& member, const When& when = {always}) const {
        return When(members_.timesOf(Side::Resource, member.text(), when));
    }
    /// At least the times that meet `around` at which the member would exist after `destroy`.
    When timesAfterDestroy(const When& when, const X& member, const std::optional<Sponsor>& sponsor,
                           const When& around) const {
        Times left;
        for (const Holding& each : members_.holdings(Side::Resource, member.text(), around)) {
            left =
                left | (!sponsor || each.user == sponsor->text() ? each.times - when : each.times);
        }
        return When(left);
    }
    Keys<X> members() const { return members_.keys<X>(Side::Resource); }

private:
    Relation members_;
};

}  // namespace caviar::core
