#include "mapping/scheduling/own_settings.h"

#include <array>
#include <map>
#include <set>

#include "mapping/ical/instances.h"
#include "mapping/ical/text.h"
#include "mapping/model/alarms.h"
#include "mapping/model/entry.h"
#include "mapping/model/occurrence_index.h"
#include "mapping/scheduling/answers.h"

namespace caviar::mapping {
namespace {

constexpr std::array<std::string_view, 3> attendeesProperties{"TRANSP", "CATEGORIES", "COLOR"};

/// Clients write a list on one line or on several, and in any order.
std::set<std::string> itemsOf(const ical::Component& entry, std::string_view name) {
    std::set<std::string> items;
    for (const ical::Property* line : entry.all(name)) {
        for (const std::string_view item : ical::split(line->value(), ',')) items.emplace(item);
    }
    return items;
}

/// Equal for two entries that remind at the same times and are filed in the same way.
std::vector<std::set<std::string>> personalSettingsOf(const ical::Component& entry) {
    std::vector<std::set<std::string>> settings(1);
    for (const ical::Component& child : entry.children) {
        settings.front().insert(child.keyword("ACTION") + child.keyword("TRIGGER"));
    }
    for (const std::string_view name : attendeesProperties) {
        settings.push_back(itemsOf(entry, name));
    }
    return settings;
}

/// A property counts as the attendee's own if it differs from `former`, the organizer's last
/// version.
void applyOwnSettings(const ical::Component& own, const ical::Component* former,
                      ical::Component& entry) {
    copyAlarms(own, entry);
    for (const std::string_view name : attendeesProperties) {
        const std::set<std::string> items = itemsOf(own, name);
        if (former != nullptr ? items == itemsOf(*former, name) : items.empty()) continue;
        entry.remove(name);
        for (const ical::Property* line : own.all(name)) entry.properties.push_back(*line);
    }
}

class CopyUpdater {
public:
    CopyUpdater(const ical::Object& invitation, const ical::Object& copy,
                const ical::Object* former, const OwnAnswers& answers,
                const ical::ZonePtr& floating)
        : invitation_(invitation),
          copy_(copy),
          former_(former),
          answers_(answers),
          floating_(floating),
          inInvitation_(invitation),
          inCopy_(copy),
          result_(invitation.calendar()) {
        if (former != nullptr) inFormer_.emplace(*former);
    }

    ical::Component run() {
        updateEntries();
        for (const ical::Occurrence& each : copy_.timeline().listed) {
            if (ical::isSingleOverride(*each.entry)) keepOwnOverride(each);
        }
        keepDeletions();
        return std::move(result_);
    }

private:
    /// The settings for the occurrence `id`; without one, those for the series.
    void apply(std::optional<ical::Instant> id, ical::Component& entry) const {
        const auto own = id ? inCopy_.find(*id) : std::nullopt;
        const auto was = own && inFormer_ ? inFormer_->find(own->id) : std::nullopt;
        const ical::Component* series = former_ != nullptr ? &former_->mainEntry() : nullptr;
        applyOwnSettings(own ? *own->entry : copy_.mainEntry(), was ? was->entry : series, entry);
    }

    void updateEntries() {
        std::map<const ical::Component*, std::optional<ical::Instant>> firstIds;
        for (const ical::Occurrence& each : leadingOccurrences(invitation_.timeline())) {
            if (each.entry->find("RECURRENCE-ID") != nullptr) firstIds.emplace(each.entry, each.id);
        }
        for (const ical::Component* entry : invitation_.calendar().entries()) {
            apply(firstIds[entry], twinOf(entry, invitation_.calendar(), result_));
        }
    }

    void keepOwnOverride(const ical::Occurrence& own) {
        const auto now = inInvitation_.find(own.id);
        if (!now || ical::isSingleOverride(*now->entry) || !invitation_.timeline().recurring) {
            return;
        }
        ical::Component single = ical::overrideFor(*now, invitation_.calendar(), floating_);
        apply(own.id, single);
        const ical::Component& series = twinOf(now->entry, invitation_.calendar(), result_);
        if (personalSettingsOf(single) != personalSettingsOf(series) &&
            single.text("RECURRENCE-ID") != series.text("RECURRENCE-ID")) {
            result_.children.push_back(std::move(single));
        }
    }

    bool staysDeleted(const ical::Occurrence& now) const {
        if (inCopy_.find(now.id)) return false;
        const std::string answer = answers_.inInvitation(*now.entry);
        if (!inFormer_) return answer == "DECLINED";
        const auto was = inFormer_->find(now.id);
        return was && was->period == now.period && answers_.inFormer(*was->entry) == answer;
    }

    void keepDeletions() {
        if (!deletesOccurrences(copy_) || !invitation_.timeline().recurring) return;
        const ical::Component* master = ical::masterOf(invitation_.calendar());
        const ical::Property* start = master != nullptr ? master->find("DTSTART") : nullptr;
        std::set<std::string> overrides;
        for (const ical::Instant id : instancesNamedIn({&invitation_, &copy_})) {
            const auto now = inInvitation_.find(id);
            if (!now || !staysDeleted(*now)) continue;
            if (ical::isSingleOverride(*now->entry)) {
                overrides.insert(now->entry->text("RECURRENCE-ID"));
            }
            if (start == nullptr) continue;
            twinOf(master, invitation_.calendar(), result_)
                .properties.push_back(
                    ical::timeLike("EXDATE", id, *start, invitation_.calendar(), floating_));
        }
        if (overrides.size() == result_.entries().size()) return;  // An object needs an entry.
        std::erase_if(result_.children, [&](const ical::Component& each) {
            return ical::isSingleOverride(each) && overrides.contains(each.text("RECURRENCE-ID"));
        });
    }

    const ical::Object& invitation_;
    const ical::Object& copy_;
    const ical::Object* former_;
    const OwnAnswers& answers_;
    const ical::ZonePtr& floating_;
    OccurrenceIndex inInvitation_;
    OccurrenceIndex inCopy_;
    std::optional<OccurrenceIndex> inFormer_;
    ical::Component result_;
};

}  // namespace

ical::Component withOwnSettings(const ical::Object& invitation, const ical::Object& copy,
                                const ical::Object* former, const OwnAnswers& answers,
                                const ical::ZonePtr& floating) {
    return CopyUpdater(invitation, copy, former, answers, floating).run();
}

}  // namespace caviar::mapping
