#include "mapping/imip/thread.h"

#include <algorithm>

#include "mapping/ical/bundle.h"
#include "mapping/ical/error.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/parser.h"
#include "mapping/imip/cancels.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/privacy.h"

namespace caviar::mapping {
namespace {

using ical::Component;

/// Some clients send a changed event under its old SEQUENCE and DTSTAMP. Any attendees that it adds
/// are invited too. If its times differ, this throws, since either version could be meant.
void mergeSameVersion(const Component& request, Component& known, const ical::ZonePtr& floating) {
    bool adds = false;
    for (const Component* entry : request.entries()) {
        for (Component* same : known.entries()) {
            if (same->text("RECURRENCE-ID") != entry->text("RECURRENCE-ID")) continue;
            for (const ical::Property* line : entry->all("ATTENDEE")) {
                const std::string address = addressOf(*line);
                if (address.empty() || attendee(*same, address) != nullptr) continue;
                same->properties.push_back(*line);
                adds = true;
            }
        }
    }
    const auto timesOf = [&](const Component& calendar, bool exclusions) {
        Component entry = mainEntryOf(calendar);
        if (!exclusions) entry.remove("EXDATE");
        return timesDigest({ical::alone(entry, calendar), floating, ical::noLimits});
    };
    // With a hidden guest list, each recipient's copy leaves out the dates that they do not have.
    if (timesOf(request, !adds) != timesOf(known, !adds)) {
        throw ical::Invalid(
            "This update has other times than an earlier one with the same SEQUENCE and DTSTAMP, "
            "so it is not clear which is meant. Change the meeting again, and send that.");
    }
}

/// Relates messages about single occurrences to the series, if there is one.
class Series {
public:
    Series(const Component* calendar, const ical::ZonePtr& floating) : names_(calendar, floating) {
        if (calendar == nullptr) return;
        event_.emplace(*calendar, floating, ical::noLimits);
        for (const Component* entry : calendar->entries()) {
            if (const auto id = names_.of(*entry, *calendar)) overrides_[*id] = versionOf(*entry);
        }
    }

    std::optional<ical::Instant> instanceOf(const Component& note) const {
        return names_.of(mainEntryOf(note), note);
    }

    /// Clients count an occurrence's SEQUENCE separately from the series', so a series supersedes
    /// an occurrence only if it was also sent later.
    bool outdates(std::optional<ical::Instant> id, Version own) const {
        if (!event_) return false;
        const Version whole = versionOf(event_->mainEntry());
        if (!id) return own < whole;
        if (overrides(*id)) return own < overrides_.at(*id);
        const bool gone =
            whole.stamp > own.stamp && !ical::occurrenceWithId(event_->timeline(), *id);
        return gone || (whole.sequence > own.sequence && whole.stamp >= own.stamp);
    }

    bool outdates(const Component& note) const {
        return outdates(instanceOf(note), versionOf(mainEntryOf(note)));
    }

    bool overrides(ical::Instant id) const { return overrides_.contains(id); }

private:
    ical::InstanceNames names_;
    std::optional<ical::Object> event_;
    std::map<ical::Instant, Version> overrides_;
};

/// Builds an event from its series and the other messages about it.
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

    void complete(const Recipients& recipients) { recipients.applyTo(event_, names_); }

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
        for (Component* entry : event_.entries()) {
            for (ical::Property& line : entry->properties) line.removeParameter(formerParameter);
        }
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
        const std::string method = note.keyword("METHOD");
        if (method == Recipients::method) {
            recipients_.read(note);
        } else {
            (method == "CANCEL" ? cancels_ : requests_).push_back(std::move(note));
        }
    }
}

void Thread::readdress(const Recognise& recognise) {
    for (auto* notes : {&requests_, &cancels_}) {
        for (Component& each : *notes) readdressResources(each, recognise);
    }
    recipients_.readdress(recognise);
    if (!recipients_.empty()) return;
    // Format 5 kept only the messages.
    for (const auto* notes : {&requests_, &cancels_}) {
        for (const Component& each : *notes) {
            if (organizerOf(mainEntryOf(each)).empty()) continue;
            recipients_.add(Message(each).recognised(recognise), {series(), floating_});
        }
    }
    if (series() == nullptr) return;
    // Format 5 also dropped earlier versions of the series. Assume that they had the same
    // resources, so that messages about single dates still apply to those.
    Component earliest = ical::alone(mainEntryOf(*series()), *series());
    earliest.children.back().set({"DTSTAMP", ical::toString(ical::Instant())});
    recipients_.add(Message(earliest).recognised(recognise), {series(), floating_});
}

const Component* Thread::series() const {
    return !requests_.empty() && ical::masterOf(requests_.front()) != nullptr ? &requests_.front()
                                                                              : nullptr;
}

bool Thread::add(const Message& message) {
    const Component& calendar = message.calendar();
    const bool cancels = message.method() == "CANCEL";
    if (!cancels && ical::masterOf(calendar) != nullptr) {
        addRequest(calendar);
        if (versionOf(mainEntryOf(*series())) == versionOf(message.mainEntry())) {
            addOverrides(calendar);
        }
    } else {
        for (const Component* entry : calendar.entries()) {
            Component note = ical::alone(*entry, calendar);
            Series(nullptr, floating_).instanceOf(note);  // Throws now if it cannot be read.
            cancels ? addCancel(std::move(note)) : addRequest(std::move(note));
        }
    }
    const bool first = recipients_.add(message, {series(), floating_});
    dropOutdated();
    return first && isLatest(message);
}

void Thread::addRequest(Component request) {
    const Series whole(series(), floating_);
    const std::optional<ical::Instant> id = whole.instanceOf(request);
    const auto rival = std::find_if(requests_.begin(), requests_.end(), [&](const Component& each) {
        return whole.instanceOf(each) == id;
    });
    if (rival == requests_.end()) {
        requests_.insert(id ? requests_.end() : requests_.begin(), std::move(request));
        return;
    }
    const Version known = versionOf(mainEntryOf(*rival));
    const Version own = versionOf(mainEntryOf(request));
    if (own == known) mergeSameVersion(request, *rival, floating_);
    if (own > known) *rival = std::move(request);
}

/// A client may change one date, and send the whole series again with the master as it was.
void Thread::addOverrides(const Component& request) {
    for (const Component* entry : request.entries()) {
        if (entry->find("RECURRENCE-ID") == nullptr) continue;
        const auto isAsLate = [&](const Component& each) {
            return each.text("RECURRENCE-ID") == entry->text("RECURRENCE-ID") &&
                   versionOf(each) >= versionOf(*entry);
        };
        if (!anyEntry(*series(), isAsLate)) addRequest(ical::alone(*entry, request));
    }
}

void Thread::addCancel(Component cancel) {
    const std::string text = cancel.toString();
    if (std::none_of(cancels_.begin(), cancels_.end(),
                     [&](const Component& each) { return each.toString() == text; })) {
        cancels_.push_back(std::move(cancel));
    }
}

/// The messages of one change to several recipients may differ in their DTSTAMP.
bool Thread::isLatest(const Message& request) const {
    const Series whole(series(), floating_);
    const std::optional<ical::Instant> id = whole.instanceOf(request.calendar());
    return std::any_of(requests_.begin(), requests_.end(), [&](const Component& each) {
        return whole.instanceOf(each) == id &&
               sequenceOf(mainEntryOf(each)) <= sequenceOf(request.mainEntry());
    });
}

bool Thread::countsBackwards(const Message& message) const {
    constexpr ical::Seconds clockError(60);
    const Series whole(series(), floating_);
    const std::optional<ical::Instant> id = whole.instanceOf(message.calendar());
    const Version own = versionOf(message.mainEntry());
    bool behind = false;
    for (const auto* notes : {&requests_, &cancels_}) {
        for (const Component& each : *notes) {
            if (whole.instanceOf(each) != id || (notes == &cancels_ && !concerns(each, message))) {
                continue;
            }
            const Version known = versionOf(mainEntryOf(each));
            const bool undated = known.stamp <= ical::Instant();
            if (undated || known.stamp + clockError >= own.stamp) return false;
            behind = behind || known.sequence > own.sequence;
        }
    }
    return behind;
}

/// The REQUESTs that count for the single occurrences which the message is about.
std::vector<const Component*> Thread::occurrencesOf(const Message& message) const {
    const ical::InstanceNames names(series(), floating_);
    std::vector<const Component*> found;
    for (const Component& note : requests_) {
        const std::optional<ical::Instant> id = names.of(mainEntryOf(note), note);
        const auto isIt = [&](const Component& entry) {
            return names.of(entry, message.calendar()) == id;
        };
        if (id && anyEntry(message.calendar(), isIt)) found.push_back(&note);
    }
    return found;
}

void Thread::decline(const Message& message, const std::vector<std::string>& addresses) {
    for (const Component* note : occurrencesOf(message)) {
        Component cancel = timesOnly(mainEntryOf(*note));
        cancel.remove("STATUS");
        for (const std::string& each : addresses) {
            cancel.properties.push_back(personProperty("ATTENDEE", each, ""));
        }
        cancels_.push_back(ical::alone(cancel, *note));
        cancels_.back().set({"METHOD", "CANCEL"});
        cancels_.back().set({declineLine, "TRUE"});
    }
}

std::set<std::string> Thread::reopen(const Message& message) {
    std::set<std::string> addresses;
    for (const Component* note : occurrencesOf(message)) {
        std::erase_if(cancels_, [&](const Component& each) {
            if (!isDeclineOf(each, *note)) return false;
            for (const ical::Property* line : mainEntryOf(each).all("ATTENDEE")) {
                addresses.insert(addressOf(*line));
            }
            return true;
        });
    }
    return addresses;
}

std::vector<Message> Thread::declined() const {
    std::vector<Message> found;
    for (const Component& note : requests_) {
        const auto declines = [&](const Component& each) { return isDeclineOf(each, note); };
        if (std::any_of(cancels_.begin(), cancels_.end(), declines)) found.emplace_back(note);
    }
    return found;
}

void Thread::dropOutdated() {
    const Series whole(series(), floating_);
    for (auto* notes : {&requests_, &cancels_}) {
        std::erase_if(*notes, [&](const Component& each) { return whole.outdates(each); });
    }
    recipients_.dropOccurrences([&](ical::Instant id, Version version) {
        return !whole.overrides(id) && whole.outdates(id, version);
    });
}

std::optional<Component> Thread::event() const {
    if (requests_.empty()) return {};
    ThreadDraft draft(series(), floating_);
    for (const Component& note : requests_) {
        if (&note != series()) draft.addOverride(note);
    }
    draft.complete(recipients_);
    for (const Component& note : cancels_) {
        if (ical::masterOf(note) != nullptr) continue;
        if (const auto cancel = withoutRejoined(note, recipients_)) draft.cancelOccurrence(*cancel);
    }
    for (const Component& note : cancels_) {
        if (ical::masterOf(note) == nullptr) continue;
        const auto cancel = series() != nullptr ? narrowed(note, mainEntryOf(*series())) : note;
        if (cancel) draft.cancelSeries(mainEntryOf(*cancel));
    }
    return draft.take();
}

std::string Thread::toString() const {
    std::string text;
    for (const auto* notes : {&requests_, &cancels_}) {
        for (const Component& each : *notes) each.write(text);
    }
    recipients_.write(text);
    return text;
}

}  // namespace caviar::mapping
