#pragma once

#include "mapping/ical/instances.h"
#include "mapping/imip/message.h"

namespace caviar::mapping {

/// When each resource was last invited to an event, or taken off it.
///
/// The latest REQUEST need not list every resource: one may have had a blind copy, and an organizer
/// who hides the guest list sends each a message that names only itself. Only the earliest and the
/// latest of everything is kept, so the order in which the messages came does not matter.
class Recipients {
public:
    /// The RECURRENCE-ID of an occurrence; empty for the series.
    using Instance = std::optional<ical::Instant>;

    /// Records the message. Returns whether it is the first of its version to a resource that other
    /// messages would not list. That resource must reply even if the event is unchanged. Throws
    /// ical::Invalid.
    bool add(const Message& message, const ical::InstanceNames& names);
    bool empty() const { return histories_.empty(); }

    /// Adds the resources that are invited but not listed in the event. Removes resources that have
    /// left the series from its older overrides.
    void applyTo(ical::Component& event, const ical::InstanceNames& names) const;
    /// Whether the resource was added to the series, or added again, after that time.
    bool joinedAfter(const std::string& address, ical::Instant time) const;

    void dropOccurrences(const std::function<bool(ical::Instant, Version)>& isOutdated);
    void readdress(const Recognise& recognise);

    /// The METHOD of the calendar in which the list is stored.
    static constexpr std::string_view method = "X-RECIPIENTS";
    void read(const ical::Component& stored);
    void write(std::string& out) const;

private:
    /// How a REQUEST named a resource. If two have the same version, the later value here wins.
    enum class Naming : std::uint8_t { AmongOthers, Alone, Blind };

    struct History {
        std::string name{};
        std::optional<Version> invited{};  ///< The version of the latest REQUEST.
        Naming naming = Naming::AmongOthers;
        ical::Instant since = ical::Instant::max();  ///< The DTSTAMP of the earliest REQUEST.
        std::optional<Version> removed{};            ///< The version of the latest CANCEL.
        Role role = Role::Conference;

        bool isInvited() const { return invited > removed; }
        /// Records a REQUEST. Returns whether it is later than the one known so far.
        bool invite(Version version, Naming how);
    };

    bool addEntry(const Message& message, const ical::Component& entry, Instance instance);
    void noticeHiddenList(Instance instance, const std::string& address, Version version);
    const History* find(Instance instance, const std::string& address) const;
    bool hasLeft(const std::string& address, const ical::Component& entry) const;
    bool isImplied(const std::string& address, const ical::Component& entry,
                   Instance instance) const;

    /// A CANCEL for everyone is stored under the empty address.
    std::map<std::pair<Instance, std::string>, History> histories_;
    bool hidesList_ = false;  ///< Two resources have each been named alone in one SEQUENCE.
};

}  // namespace caviar::mapping
