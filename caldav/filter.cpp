#include "caldav/filter.h"

#include <algorithm>

#include "caldav/error.h"
#include "caldav/time_range.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

[[noreturn]] void invalid(std::string why) {
    fail(403, std::move(why), cal("valid-filter"));
}

std::string nameIn(const Element& element) {
    const std::string_view name = element.attribute("name").value_or("");
    if (name.empty()) invalid("A " + element.local + " needs a name.");
    return ical::upper(name);
}

/// A child in the element's own namespace, which is CalDAV's or CardDAV's.
const Element* part(const Element& element, std::string_view local) {
    return element.child({element.space, local});
}

std::string_view defaultCollation(const Element& element) {
    return element.space == ns::caldav ? "i;ascii-casemap" : "i;unicode-casemap";
}

std::optional<ical::Period> rangeIn(const Element& element) {
    const Element* range = part(element, "time-range");
    return range != nullptr ? std::optional(readTimeRange(*range)) : std::nullopt;
}

std::size_t sizeOf(const Element& element) {
    std::size_t size = 1;
    for (const Element& child : element.children) size += sizeOf(child);
    return size;
}

const Element& rootFilterIn(const Element& query) {
    const Element* filter = query.child(cal("filter"));
    if (filter == nullptr || filter->all(cal("comp-filter")).size() != 1) {
        invalid("A calendar-query needs a filter with one comp-filter.");
    }
    requireFewOccurrencesFilter(*filter);
    const Element& root = *filter->child(cal("comp-filter"));
    if (nameIn(root) != "VCALENDAR") invalid("The outer comp-filter must name VCALENDAR.");
    return root;
}

class Matcher {
public:
    Matcher(const ical::Object& object, const ical::ZonePtr& floating)
        : object_(object), moments_(object.calendar(), floating) {}

    bool matches(const ComponentFilter& filter, const ical::Component& component,
                 const ical::Component* parent) {
        const auto hasProperty = [&](const PropertyFilter& each) {
            return each.matches(component, &moments_);
        };
        const auto hasChild = [&](const ComponentFilter& each) {
            return matchesAmong(each, component);
        };
        return std::all_of(filter.properties.begin(), filter.properties.end(), hasProperty) &&
               (!filter.range || inRange(component, parent, *filter.range)) &&
               std::all_of(filter.children.begin(), filter.children.end(), hasChild);
    }

private:
    bool matchesAmong(const ComponentFilter& filter, const ical::Component& parent) {
        const bool found = std::any_of(
            parent.children.begin(), parent.children.end(), [&](const ical::Component& child) {
                return child.name == filter.name &&
                       (filter.undefined || matches(filter, child, &parent));
            });
        return found != filter.undefined;
    }

    bool inRange(const ical::Component& component, const ical::Component* parent,
                 ical::Period range) {
        if (component.name == "VALARM") {
            return parent != nullptr && alarmRingsIn(component, *parent, object_, range, moments_);
        }
        auto [entries, isNew] = entriesIn_.try_emplace(range);
        if (isNew) entries->second = entriesIn(object_, range, moments_);
        return entries->second.contains(&component);
    }

    const ical::Object& object_;
    ical::MomentReader moments_;
    std::map<ical::Period, std::set<const ical::Component*>> entriesIn_;
};

}  // namespace

ical::Period readTimeRange(const Element& element) {
    const auto bound = [&](std::string_view name, ical::Instant open) {
        const auto text = element.attribute(name);
        if (!text) return open;
        const auto time = ical::parseDateTime(*text);
        if (!time) {
            fail(400,
                 "In " + element.local + ", " + ical::inQuotes(*text) +
                     " is not a UTC time such as 20300603T090000Z.",
                 cal("valid-filter"));
        }
        return ical::asUtc(time->wall);
    };
    const ical::Period range{bound("start", ical::allTime.begin), bound("end", ical::allTime.end)};
    if (range == ical::allTime || range.end <= range.begin) {
        fail(400, element.local + " needs a start or an end, and in that order.",
             cal("valid-filter"));
    }
    return range;
}

void requireFewOccurrencesFilter(const Element& filter) {
    if (sizeOf(filter) > 100) invalid("The filter has over 100 parts.");
}

TextMatch::TextMatch(const Element& element, std::string_view defaultCollation)
    : collation_(element.attribute("collation").value_or("default")),
      type_(element.attribute("match-type").value_or("contains")),
      negated_(element.attribute("negate-condition") == "yes") {
    if (collation_ == "default") collation_ = defaultCollation;
    if (collation_ != "i;octet" && collation_ != "i;ascii-casemap" &&
        collation_ != "i;unicode-casemap") {
        fail(403, "The collation " + ical::inQuotes(collation_) + " is not supported.",
             cal("supported-collation"));
    }
    wanted_ = folded(element.text);
}

std::string TextMatch::folded(std::string_view text) const {
    if (collation_ == "i;octet") return std::string(text);
    return collation_ == "i;ascii-casemap" ? ical::lower(text) : ical::foldCase(text);
}

bool TextMatch::matches(std::string_view text) const {
    const std::string value = folded(text);
    if (type_ == "equals") return (value == wanted_) != negated_;
    if (type_ == "starts-with") return value.starts_with(wanted_) != negated_;
    if (type_ == "ends-with") return value.ends_with(wanted_) != negated_;
    return (value.find(wanted_) != std::string::npos) != negated_;
}

PropertyFilter::PropertyFilter(const Element& element)
    : name_(nameIn(element)),
      undefined_(part(element, "is-not-defined") != nullptr),
      any_(element.attribute("test").value_or(element.space == ns::carddav ? "anyof" : "allof") ==
           "anyof"),
      range_(rangeIn(element)) {
    for (const Element* text : element.all({element.space, "text-match"})) {
        texts_.emplace_back(*text, defaultCollation(element));
    }
    for (const Element* each : element.all({element.space, "param-filter"})) {
        ParameterFilter& filter = parameters_.emplace_back(
            ParameterFilter{nameIn(*each), part(*each, "is-not-defined") != nullptr, {}});
        if (const Element* text = part(*each, "text-match")) {
            filter.text.emplace(*text, defaultCollation(element));
        }
    }
}

bool PropertyFilter::matches(const ical::Component& component, ical::MomentReader* moments) const {
    const std::vector<const ical::Property*> named = component.all(name_);
    if (undefined_) return named.empty();
    return std::any_of(named.begin(), named.end(),
                       [&](const ical::Property* each) { return matches(*each, moments); });
}

bool PropertyFilter::matches(const ical::Property& property, ical::MomentReader* moments) const {
    std::vector<bool> results;
    if (range_) results.push_back(moments != nullptr && propertyIn(property, *range_, *moments));
    for (const TextMatch& text : texts_) results.push_back(text.matches(property.text()));
    for (const ParameterFilter& filter : parameters_) {
        const std::optional<std::string> value = property.parameter(filter.name);
        results.push_back(
            filter.undefined ? !value : value && (!filter.text || filter.text->matches(*value)));
    }
    const auto holding = std::count(results.begin(), results.end(), true);
    return holding == std::ssize(results) || (any_ && holding > 0);
}

ComponentFilter::ComponentFilter(const Element& element)
    : name(nameIn(element)),
      undefined(part(element, "is-not-defined") != nullptr),
      range(rangeIn(element)) {
    if (range && !ical::Component{name}.isEntry() && name != "VALARM" && name != "VFREEBUSY") {
        invalid("A " + name + " has no time-range.");
    }
    for (const Element* each : element.all(cal("prop-filter"))) properties.emplace_back(*each);
    for (const Element* each : element.all(cal("comp-filter"))) {
        children.emplace_back(*each);
        if (name != "VCALENDAR" && ical::Component{children.back().name}.isEntry()) {
            invalid("A " + name + " cannot hold a " + children.back().name + '.');
        }
    }
}

CalendarFilter::CalendarFilter(const Element& query) : root_(rootFilterIn(query)) {}

std::optional<ical::Period> CalendarFilter::eventRange() const {
    for (const ComponentFilter& each : root_.children) {
        if (each.name == "VEVENT" && !each.undefined && each.range) return each.range;
    }
    return {};
}

std::optional<bool> CalendarFilter::matchesUnread(std::string_view kind, bool inEventRange) const {
    if (root_.undefined) return false;
    bool decided = root_.properties.empty();
    for (const ComponentFilter& each : root_.children) {
        const bool aboutEntries = ical::Component{each.name}.isEntry();
        if (aboutEntries && (each.name == kind) == each.undefined) return false;
        const bool inRange = !each.range || (inEventRange && each.range == eventRange());
        decided =
            decided && aboutEntries && inRange && each.properties.empty() && each.children.empty();
    }
    return decided ? std::optional(true) : std::nullopt;
}

bool CalendarFilter::matches(const ical::Object& object, const ical::ZonePtr& floating) const {
    return !root_.undefined && Matcher(object, floating).matches(root_, object.calendar(), nullptr);
}

}  // namespace caviar::caldav
