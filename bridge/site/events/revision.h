#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Why an organizer's event is being written.
enum class Cause : std::uint8_t {
    Save,  ///< By the owner or someone allowed to: all participants are looked up and tried again.
    Import,  ///< Like Save, from a file. Colleagues are not notified, as it is not new.
    Mail,    ///< Like Save, from the organizer's mail. The caller sends the replies.
    /// An alarm was dismissed or a visitor removed. Refused participants are not retried.
    Amendment,
    Answer,    ///< A colleague answered or a resource withdrew. Like Amendment, without messages.
    Decision,  ///< By a manager or a rule. Like Answer; the caller notifies the organizer.
};

/// A new version of an organizer's event, without marks.
struct Revision {
    store::Calendar calendar;
    store::Record record;  ///< With its name and its owner; it need not exist yet.
    ical::Object event;
    Cause cause = Cause::Save;
    /// The address in whose name colleagues may be invited. Used only with Cause::Save.
    std::string sender{};
    /// The address of a participant to take off the event, and the reason for the organizer.
    std::optional<std::pair<std::string, Error>> withdrawn{};
    /// The roster of the event that this one is split from.
    const mapping::Roster* formerly = nullptr;
    /// Set by BookingService::save: the reason for each address that it refused.
    std::map<std::string, Error> declined{};

    /// Skips the site's rules, for a fact reported from outside or a part of an older booking.
    bool unruled = false;
    /// The organizer has seen the stored answers, so a NEEDS-ACTION asks for a new one.
    bool seenAnswers = false;
    /// The address of someone who sends it for the owner, if the rules apply to them too.
    std::string agent{};
    /// With Cause::Decision, this is called for each participant and may change their status.
    std::function<void(mapping::Party&)> adjust{};

    /// Turn this off if nobody will read a refusal, since alternatives take time to find.
    bool offersAlternatives = true;

    /// A copy that does not refer to the caller's variables, and so can outlive them.
    Revision detached() const {
        Revision copy = *this;
        copy.formerly = nullptr;
        copy.adjust = {};
        return copy;
    }

    bool isQuiet() const { return cause == Cause::Answer || cause == Cause::Decision; }
    /// Whether it asks again for the participants that were refused before.
    bool asksAgain() const { return cause != Cause::Amendment && !isQuiet(); }
};

/// Normalises the event. Replaces a resource's former address by its present one, and extends the
/// cancellation of a series to its overrides, some of which the server made for answers.
ical::Object spelledOut(const Transaction& tx, const Revision& revision);

/// Works out who takes part in the new version, and in whose name they are invited. The result has
/// no claims yet.
store::Booking enrol(const Transaction& tx, const Revision& revision, const store::Booking& before);

}  // namespace caviar::service
