#include "mapping/imip/thread.h"

#include <algorithm>

#include "mapping/entry.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/parser.h"
#include "mapping/privacy.h"

namespace caviar::mapping {
namespace {

using ical::Component;

/// Adds the resources that `from` has without their being listed. Only a CANCEL takes one off.
void inheritUnlisted(const Component& from, Component& note) {
    for (const ical::Property* line : from.all("ATTENDEE")) {
        if (!line->parameter(unlistedParameter) || isListed(note, addressOf(*line))) continue;
        for (Component* entry : note.entries()) entry->properties.push_back(*line);
    }
}

/// A CANCEL is for those whom it lists, or else for all (RFC 5546, 3.2.5). Outlook also writes
/// STATUS:CANCELLED when it only takes someone off.
void applyCancel(const Component& cancel, Component& entry) {
    for (const ical::Property* line : cancel.all("ATTENDEE")) {
        removeAttendee(entry, addressOf(*line));
    }
    if (cancel.find("ATTENDEE") == nullptr ||
        (isCancelled(cancel) && entry.find("ATTENDEE") == nullptr)) {
        entry.set({"STATUS", "CANCELLED"});
    }
}

/// Relates notes on single occurrences to the series, if there is one.
class Series {
public:
    Series(const Component* calendar, const ical::ZonePtr& floating) : names_(calendar, floating) {
        if (calendar == nullptr) return;
        event_.emplace(*calendar, floating, ical::noLimits);
        for (const Component* entry : calendar->entries()) {
            if (const auto id = names_.of(*entry, *calendar)) overrides_[*id] = versionOf(*entry);
        }
    }

    std::optional<ical::Instant> instanceOf(const Component& note) {
        return names_.of(mainEntryOf(note), note);
    }

    /// Producers count the SEQUENCE of an occurrence apart from the series', so a series outdates
    /// one only if it was also sent later.
    bool outdates(const Component& note) {
        if (!event_) return false;
        const Version own = versionOf(mainEntryOf(note));
        const Version whole = versionOf(event_->mainEntry());
        const std::optional<ical::Instant> id = instanceOf(note);
        if (!id) return own < whole;
        if (overrides_.contains(*id)) return own < overrides_[*id];
        const bool gone =
            whole.stamp > own.stamp && !ical::occurrenceWithId(event_->timeline(), *id);
        return gone || (whole.sequence > own.sequence && whole.stamp >= own.stamp);
    }

private:
    ical::InstanceNames names_;
    std::optional<ical::Object> event_;
    std::map<ical::Instant, Version> overrides_;
};

/// Puts an event together from its series, and the notes on it.
class ThreadDraft {
public:
    ThreadDraft(const Component* series, const ical::ZonePtr& floating)
        : event_(series != nullptr ? *series : ical::newCalendar()),
          names_(series, floating),
          floating_(floating) {}

    void addOverride(const Component& note) {
        const std::optional<ical::Instant> id = names_.of(mainEntryOf(note), note);
        std::erase_if(event_.children, [&](const Component& each) {
            return each.isEntry() && names_.of(each, event_) == id;
        });
        event_ = ical::withOverrides(std::move(event_), note);
    }

    void cancelSeries(const Component& cancel) {
        const Version version = versionOf(cancel);
        const bool hasMaster = ical::masterOf(event_) != nullptr;
        for (Component* entry : event_.entries()) {
            const bool single = entry->find("RECURRENCE-ID") != nullptr;
            const Version own = versionOf(*entry);
            if (own <= version ||
                (single && (hasMaster ? own.stamp <= version.stamp : own.stamp < version.stamp))) {
                applyCancel(cancel, *entry);
            }
        }
    }

    void cancelOccurrence(const Component& note) {
        const Component& cancel = mainEntryOf(note);
        const ical::Instant id = names_.of(cancel, note).value();
        const bool onwards = !ical::isSingleOverride(cancel);
        bool found = false;
        for (Component* entry : event_.entries()) {
            const std::optional<ical::Instant> own = names_.of(*entry, event_);
            found = found || (own == id && !onwards);
            const bool meant = own == id || (onwards && own > id);
            if (meant && versionOf(*entry) <= versionOf(cancel)) applyCancel(cancel, *entry);
        }
        if (found || ical::masterOf(event_) == nullptr) return;
        const ical::Timeline timeline = ical::timelineOf(event_, floating_, SIZE_MAX);
        const std::optional<ical::Occurrence> occurrence = ical::occurrenceWithId(timeline, id);
        if (!occurrence) return;
        if (!timeline.recurring) return applyCancel(cancel, *event_.entries().front());
        Component single = ical::overrideFor(*occurrence, event_, floating_);
        if (onwards) single.find("RECURRENCE-ID")->setParameter("RANGE", "THISANDFUTURE");
        applyCancel(cancel, single);
        event_.children.push_back(std::move(single));
    }

    Component take() {
        event_.remove("METHOD");
        return std::move(event_);
    }

private:
    Component event_;
    ical::InstanceNames names_;
    const ical::ZonePtr& floating_;
};

}  // namespace

Thread::Thread(std::string_view text, ical::ZonePtr floating) : floating_(std::move(floating)) {
    if (text.empty()) return;
    for (Component& note : ical::parseFile(text)) {
        (note.keyword("METHOD") == "CANCEL" ? cancels_ : requests_).push_back(std::move(note));
    }
}

const Component* Thread::series() const {
    return !requests_.empty() && ical::masterOf(requests_.front()) != nullptr ? &requests_.front()
                                                                              : nullptr;
}

void Thread::add(const Message& message) {
    const Component& calendar = message.calendar();
    const bool cancels = message.method() == "CANCEL";
    if (!cancels && ical::masterOf(calendar) != nullptr) {
        addRequest(calendar);
        return dropOutdated();
    }
    for (const Component* entry : calendar.entries()) {
        Component note = ical::alone(*entry, calendar);
        Series(nullptr, floating_).instanceOf(note);  // Throws now if it cannot be read.
        if (!cancels) {
            addRequest(std::move(note));
        } else if (std::none_of(cancels_.begin(), cancels_.end(),
                                [text = note.toString()](const Component& each) {
                                    return each.toString() == text;
                                })) {
            cancels_.push_back(std::move(note));
        }
    }
    dropOutdated();
}

void Thread::addRequest(Component request) {
    Series whole(series(), floating_);
    const std::optional<ical::Instant> id = whole.instanceOf(request);
    const auto rival = std::find_if(requests_.begin(), requests_.end(), [&](const Component& each) {
        return whole.instanceOf(each) == id;
    });
    if (rival != requests_.end()) {
        const Version known = versionOf(mainEntryOf(*rival));
        if (known == versionOf(mainEntryOf(request))) inheritUnlisted(mainEntryOf(request), *rival);
        if (known >= versionOf(mainEntryOf(request))) return;
    }
    if (const std::optional<Component> current = event()) {
        inheritUnlisted(mainEntryOf(*current), request);
    }
    if (rival != requests_.end()) {
        *rival = std::move(request);
    } else {
        requests_.insert(id ? requests_.end() : requests_.begin(), std::move(request));
    }
}

void Thread::decline(const Message& message, const std::vector<std::string>& addresses) {
    for (const Component* entry : message.calendar().entries()) {
        Component cancel = timesOnly(*entry);
        cancel.remove("STATUS");
        for (const std::string& each : addresses) {
            cancel.properties.push_back(personProperty("ATTENDEE", each, ""));
        }
        cancels_.push_back(ical::alone(cancel, message.calendar()));
        cancels_.back().set({"METHOD", "CANCEL"});
    }
}

void Thread::dropOutdated() {
    Series whole(series(), floating_);
    for (auto* notes : {&requests_, &cancels_}) {
        std::erase_if(*notes, [&](const Component& each) { return whole.outdates(each); });
    }
}

std::optional<Component> Thread::event() const {
    if (requests_.empty()) return {};
    ThreadDraft draft(series(), floating_);
    for (const Component& note : requests_) {
        if (&note != series()) draft.addOverride(note);
    }
    for (const Component& note : cancels_) {
        if (ical::masterOf(note) == nullptr) draft.cancelOccurrence(note);
    }
    for (const Component& note : cancels_) {
        if (ical::masterOf(note) != nullptr) draft.cancelSeries(mainEntryOf(note));
    }
    return draft.take();
}

std::string Thread::toString() const {
    std::string text;
    for (const auto* notes : {&requests_, &cancels_}) {
        for (const Component& each : *notes) each.write(text);
    }
    return text;
}

}  // namespace caviar::mapping
