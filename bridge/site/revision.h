#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Why an organizer's event is being written.
enum class Cause : std::uint8_t {
    Save,    ///< By its owner, or someone who may: everyone is recognised and tried afresh.
    Import,  ///< The same from a file. It is history, so colleagues are not told.
    Mail,    ///< The same by a message from the organizer, who is answered by whoever received it.
    Amendment,  ///< An alarm was dismissed or a visitor removed: nobody who was refused is tried
                ///< again.
    Answer,  ///< A colleague answered or a resource withdrew: the same, and nobody gets a message.
    Decision,  ///< By a manager or a rule: the same, and whoever decided tells the organizer.
};

/// A new version of an organizer's event, without marks.
struct Revision {
    store::Calendar calendar;
    store::Record record;  ///< With its name and its owner; it need not exist yet.
    ical::Object event;
    Cause cause = Cause::Save;
    /// The address in whose name colleagues may be told. Used for Save alone.
    std::string sender{};
    /// A participant who is taken off, and the words for the organizer.
    std::optional<std::pair<std::string, Error>> withdrawn{};
    /// The roster of the event that this one is split from.
    const mapping::Roster* formerly = nullptr;
    /// Set by BookingService::save: the reason for each address that it refused.
    std::map<std::string, Error> declined{};

    /// It is a fact from elsewhere, or a part of an older booking, so the site's rules have no say.
    bool unruled = false;
    /// The organizer has seen the stored answers, so a NEEDS-ACTION asks for a new one.
    bool seenAnswers = false;
    /// The address of whoever sends it in the owner's name, if the rules apply to them too.
    std::string agent{};
    /// For a Decision: is given each participant, to change where they stand.
    std::function<void(mapping::Party&)> adjust{};

    bool isQuiet() const { return cause == Cause::Answer || cause == Cause::Decision; }
    bool isFresh() const { return cause != Cause::Amendment && !isQuiet(); }
};

/// Spells out what the organizer means: a resource's former address is its present one, and a
/// cancelled series includes its overrides, some of which the server made for answers.
ical::Object spelledOut(const Transaction& tx, const Revision& revision);

/// Who takes part in the new version, and in whose name they are told. It claims nothing yet.
store::Booking enrol(const Transaction& tx, const Revision& revision, const store::Booking& before);

}  // namespace caviar::service
