#pragma once

#include <functional>
#include <map>

#include "mapping/ical/object.h"
#include "mapping/model/resource.h"

namespace caviar::mapping {

/// How the notes in a description are read. Up to format 5, a note was only the rest of the first
/// line with its label. An older booking is read that way until it is next saved, so that its
/// claims still match its holds.
enum class Reading : std::uint8_t { Whole, FirstLine };

/// Someone or something that an event invites.
struct Party {
    std::string address;
    Role role = Role::Visitor;
    std::string id{};    ///< A user's name, a resource's id or a visitor's address; else empty.
    std::string name{};  ///< For people to read.
    int seats = 0;
    std::string refused{};  ///< The code of the refusal; empty if there was none.
    bool pending = false;   ///< It is held, but a manager has yet to approve.
    /// Single occurrences that it has declined: maps the RECURRENCE-ID, as written, to the code.
    std::map<std::string, std::string> skipped{};
    std::string pool{};    ///< The address of the pool that it was chosen from.
    std::string remark{};  ///< Text for the organizer, added after its answer.
    bool isCut = false;    ///< It has just cut the series off at its booking horizon. Not stored.
    /// For a guest: maps each entry's RECURRENCE-ID, as written, to a hotel room's id. See beds.h.
    std::map<std::string, std::string> beds{};

    /// The code with which it has declined that entry; empty if it has not.
    std::string refusalOf(const ical::Component& entry) const;
    bool isResource() const { return role != Role::Colleague && role != Role::Visitor; }
};

/// Looks up who has an address. Participants are identified only by address, never by CUTYPE.
using Recognise = std::function<Party(const std::string& address)>;

/// The participants of an event, as the site knew them when it was saved. It is stored with the
/// event, so that a new account or a changed address does not alter what old events hold.
class Roster {
public:
    Roster() = default;
    /// `owner` is the address of the booking's owner. `host` is the resource or visitor in whose
    /// calendar it is saved: saving an event in X's calendar invites X.
    Roster(std::string owner, std::string host, bool registers)
        : owner_(std::move(owner)), host_(std::move(host)), registers_(registers) {}

    /// Adds the host and every attendee.
    void enrol(const ical::Object& event, const Recognise& recognise);
    void add(Party party);
    Party& at(const std::string& address) { return parties_.at(places_.at(address)); }
    void refuse(const std::string& address, std::string_view code) { at(address).refused = code; }

    void setRegisters(bool registers) { registers_ = registers; }
    void setReading(Reading reading) { reading_ = reading; }

    const std::string& owner() const { return owner_; }
    const std::string& host() const { return host_; }
    /// Whether a booking registers its own visitors, or only reception does.
    bool registers() const { return registers_; }
    Reading reading() const { return reading_; }
    /// In the order listed.
    const std::vector<Party>& parties() const { return parties_; }
    const Party* find(std::string_view address) const;
    /// Whether the laws apply: a resource takes part, or the event is in a visitor's calendar.
    bool onSite() const;
    bool invitesAnyone() const { return parties_.size() > (host_.empty() ? 0U : 1U); }

private:
    std::string owner_;
    std::string host_;
    bool registers_ = true;
    Reading reading_ = Reading::Whole;
    std::vector<Party> parties_;
    std::map<std::string, std::size_t, std::less<>> places_;
};

/// Who takes part in one entry of an event, each in the order listed.
struct Company {
    std::vector<const Party*> resources;
    std::vector<const Party*> visitors;    ///< Those who come in person.
    std::vector<const Party*> colleagues;  ///< Those who come in person, except the organizer.
    std::vector<const Party*> invited;     ///< `colleagues`, plus those who have declined.
    int unaddressed = 0;                   ///< Attendees without an address, who still need a seat.
    Reading reading;                       ///< Copied from the roster.

    Company(const ical::Component& entry, const Roster& roster);

    /// Whether the entry invites a resource, or is saved in the calendar of one or of a visitor.
    bool isOnSite(const Roster& roster) const {
        return !resources.empty() || !roster.host().empty();
    }
    std::vector<const Party*> withRole(Role role) const;
    /// Includes the organizer.
    int headcount() const {
        return 1 + static_cast<int>(visitors.size() + colleagues.size()) + unaddressed;
    }
};

}  // namespace caviar::mapping
