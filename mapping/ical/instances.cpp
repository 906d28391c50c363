#include "mapping/ical/instances.h"

#include "mapping/ical/moment.h"

namespace caviar::ical {
namespace {

const Property& startOf(const Component& entry) {
    for (const auto* name : {"DTSTART", "DUE"}) {
        if (const Property* start = entry.find(name)) return *start;
    }
    return *entry.find("RECURRENCE-ID");  // An entry with none of them has no occurrence.
}

/// `write` makes a property from a name, a time and the property to imitate.
template <class Write>
Component instanceOf(const Occurrence& occurrence, const Component* master, bool recurring,
                     const Write& write) {
    const Component& entry = *occurrence.entry;
    Component instance = entry;
    for (const auto* name : {"RRULE", "RDATE", "EXRULE", "EXDATE", "DURATION"}) {
        instance.remove(name);
    }
    const Property& start = startOf(entry);
    const bool task = entry.name == "VTODO";
    if (!task || entry.find("DTSTART") != nullptr) {
        instance.set(write("DTSTART", occurrence.period.begin, start));
    }
    const char* end = task ? "DUE" : "DTEND";
    if (entry.find(end) != nullptr ||
        (entry.name != "VJOURNAL" && occurrence.period.end > occurrence.period.begin)) {
        instance.set(write(end, occurrence.period.end, start));
    }
    if (recurring) {
        const bool timedMaster = master != nullptr && (master->find("DTSTART") != nullptr ||
                                                       master->find("DUE") != nullptr);
        const Property* own = entry.find("RECURRENCE-ID");
        instance.set(write("RECURRENCE-ID", occurrence.id,
                           timedMaster ? startOf(*master) : (own != nullptr ? *own : start)));
    }
    return instance;
}

/// Puts DURATION back in place of the end. In UTC a day has 24 hours, so one that spans a change
/// of offset is written out, as is the length of a period in RDATE.
void restoreDuration(Component& instance, const Occurrence& occurrence, const Zone& floating) {
    const Property* duration = occurrence.entry->find("DURATION");
    const char* end = instance.name == "VTODO" ? "DUE" : "DTEND";
    const Property* start = instance.find("DTSTART");
    if (duration == nullptr || start == nullptr || occurrence.entry->find(end) != nullptr) return;
    const bool date = start->has("VALUE", "DATE");
    const Period time = occurrence.period;
    const Seconds length =
        date ? dayOf(floating.toWall(time.end)) - dayOf(floating.toWall(time.begin))
             : time.end - time.begin;
    instance.remove(end);
    if (parseDuration(duration->value()).value_or(Duration{}).roughly() == length) {
        instance.set(*duration);
    } else if (date) {
        instance.set({"DURATION", 'P' + std::to_string(length / Days(1)) + 'D'});
    } else if (length % std::chrono::hours(1) == Seconds(0)) {
        instance.set({"DURATION", "PT" + std::to_string(length / std::chrono::hours(1)) + 'H'});
    } else {
        instance.set({"DURATION", "PT" + std::to_string(length.count()) + 'S'});
    }
}

}  // namespace

Property timeLike(const std::string& name, Instant time, const Property& like,
                  const Component& calendar, const ZonePtr& floating) {
    const Moment model = MomentReader(calendar, floating).read(like);
    const WallTime wall = model.zone->toWall(time);
    // Local time cannot express the second of a repeated hour, so that is written in UTC.
    if (!model.written.isDate() && model.zone->toInstant(wall) != time) {
        return {name, toString(time)};
    }
    Property property(name, toString(DateTime{wall, model.written.form}));
    if (model.written.isDate()) property.setParameter("VALUE", "DATE");
    if (!model.floating && model.written.form == DateTime::Form::Local) {
        property.setParameter("TZID", *like.parameter("TZID"));
    }
    return property;
}

Component overrideFor(const Occurrence& occurrence, const Component& calendar,
                      const ZonePtr& floating) {
    return instanceOf(occurrence, masterOf(calendar), true,
                      [&](const std::string& name, Instant time, const Property& like) {
                          return timeLike(name, time, like, calendar, floating);
                      });
}

Component expandedInstance(const Occurrence& occurrence, const Object& object,
                           const ZonePtr& floating) {
    const Component* master =
        object.mainEntry().find("RECURRENCE-ID") == nullptr ? &object.mainEntry() : nullptr;
    Component instance = instanceOf(
        occurrence, master, object.timeline().recurring,
        [&](const std::string& name, Instant time, const Property& like) {
            const bool date = parseDateTime(like.value()).value_or(DateTime{}).isDate();
            if (!date) return Property(name, toString(time));
            return Property(name, toString(DateTime{floating->toWall(time), DateTime::Form::Date}),
                            {{"VALUE", "DATE"}});
        });
    restoreDuration(instance, occurrence, *floating);
    return instance;
}

bool isSingleOverride(const Component& entry) {
    const Property* id = entry.find("RECURRENCE-ID");
    return id != nullptr && !id->has("RANGE", "THISANDFUTURE");
}

std::optional<Occurrence> occurrenceWithId(const Timeline& timeline, Instant id) {
    for (const Occurrence& each : timeline.listed) {
        if (each.id == id) return each;
    }
    for (const EndlessPart& part : timeline.endless) {
        const auto period =
            part.skipped.contains(id) ? std::nullopt : part.repetition.instanceAt(id);
        if (period) return Occurrence{*period, id, part.entry};
    }
    return {};
}

InstanceNames::InstanceNames(const Component* series, ZonePtr floating)
    : floating_(std::move(floating)) {
    const Component* master = series != nullptr ? masterOf(*series) : nullptr;
    if (master == nullptr) return;
    MomentReader moments(*series, floating_);
    if (std::optional<Shape> shape = shapeOf(*master, moments)) {
        frame_.emplace(*master, std::move(*shape));
    }
}

std::optional<Instant> InstanceNames::of(const Component& entry, const Component& calendar) const {
    const Property* id = entry.find("RECURRENCE-ID");
    if (id == nullptr) return {};
    const Moment moment = MomentReader(calendar, floating_).read(*id);
    return frame_ ? frame_->zone().toInstant(frame_->instanceOf(moment)) : moment.instant();
}

void setTimes(Component& entry, Period time, const Property& like, const Component& calendar,
              const ZonePtr& zone) {
    entry.remove("DURATION");
    entry.set(timeLike("DTSTART", time.begin, like, calendar, zone));
    entry.set(timeLike("DTEND", time.end, like, calendar, zone));
}

}  // namespace caviar::ical
