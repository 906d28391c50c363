#pragma once

#include "bridge/service/judge.h"
#include "bridge/service/work.h"

namespace caviar::service {

/// Why an organizer's event is being written.
enum class Cause : std::uint8_t {
    Save,       ///< By its owner, or someone who may: everyone is recognised and tried afresh.
    Import,     ///< The same from a file. It is history, so colleagues are not told.
    Amendment,  ///< An alarm was dismissed or a visitor removed: nobody who was refused is tried
                ///< again.
    Answer,  ///< A colleague answered or a resource withdrew: the same, and nobody gets a message.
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
    /// Set by `keep`: the reason for each address that it refused.
    std::map<std::string, Error> declined{};
};

/// Where every booking is made, changed and ended: claims, operations, copies and journal.
/// It does not ask whether the actor may; after a refusal the caller must undo what it wrote.
class Bookings {
public:
    Bookings(Work& work, std::string actor) : work_(work), actor_(std::move(actor)) {}

    /// Brings `revision.record` up to date. Throws ical::Invalid.
    [[nodiscard]] std::optional<Error> keep(Revision& revision);

    /// Frees all that the object holds and takes it back from its participants. It stays stored.
    [[nodiscard]] std::optional<Error> release(const store::Record& record);

    /// The stored event without its marks, to be edited and kept.
    Revision revise(const store::Record& record, Cause cause) const;

private:
    store::Booking enrol(const Revision& revision, const store::Booking& before) const;
    void publish(Revision& revision, const std::optional<ical::Object>& stored,
                 const store::Booking& before, const store::Booking& after);
    void dropSlips(const store::Record& record);

    Work& work_;
    std::string actor_;
};

}  // namespace caviar::service
