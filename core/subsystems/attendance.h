#pragma once

#include "core/names.h"
#include "core/parts/pool.h"
#include "core/parts/resource_user.h"
#include "core/refusal.h"

namespace caviar::core {

/// Law 5: a visitor is in one meeting at a time.
/// Law 6: a meeting may have many visitors.
class Attendance {
public:
    using Visitors = Sole<Session, Meeting, Visitor>;
    using Meetings = Pool<Session, Meeting>;

    explicit Attendance(Ledger& ledger)
        : visitors_(ledger, Part::Attendance), meetings_(ledger, Part::Meetings) {}

    void create(const Sessions& when, const Meeting& meeting) { meetings_.create(when, meeting); }

    /// The meeting and its visitors go. It need have none, so a staff meeting can be cancelled.
    void destroy(const Sessions& when, const Meeting& meeting) {
        visitors_.release(when, meeting);
        meetings_.destroy(when, meeting);
    }

    [[nodiscard]] Outcome require(const Sessions& when, const Meeting& meeting) const {
        return refuse(Code::NoSuchMeeting, meetings_.require(when, meeting));
    }
    [[nodiscard]] Outcome add(const Sessions& when, const Meeting& meeting,
                              const Visitor& visitor) {
        return refuse(Code::VisitorBusy, visitors_.book(when, meeting, visitor));
    }
    [[nodiscard]] Outcome remove(const Sessions& when, const Meeting& meeting,
                                 const Visitor& visitor) {
        return refuse(Code::NotBooked, visitors_.cancel(when, meeting, visitor));
    }
    void release(const Sessions& when, const Visitor& visitor) { visitors_.release(when, visitor); }

    const Visitors& visitors() const { return visitors_; }
    const Meetings& meetings() const { return meetings_; }
    void audit(std::vector<Breach>& breaches) const { report(5, visitors_.breaches(), breaches); }

private:
    Visitors visitors_;
    Meetings meetings_;
};

}  // namespace caviar::core
