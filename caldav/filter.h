#pragma once

// The filters of RFC 4791, 9.7, and their near twins in RFC 6352, 10.5. Constructors throw Failure.

#include "caldav/xml.h"
#include "mapping/ical/moment.h"
#include "mapping/ical/object.h"

namespace caviar::caldav {

/// The start and end attributes. One of them may be missing.
ical::Period readTimeRange(const Element& element);

/// Each part of a filter is tried on each object, so their number is limited.
void requireFewOccurrencesFilter(const Element& filter);

class TextMatch {
public:
    TextMatch(const Element& element, std::string_view defaultCollation);
    bool matches(std::string_view text) const;

private:
    std::string folded(std::string_view text) const;

    std::string collation_;
    std::string type_;
    std::string wanted_;
    bool negated_ = false;
};

class PropertyFilter {
public:
    explicit PropertyFilter(const Element& element);
    /// `moments` may be null where there are no times, as in a vCard.
    bool matches(const ical::Component& component, ical::MomentReader* moments) const;

private:
    struct ParameterFilter {
        std::string name;
        bool undefined = false;
        std::optional<TextMatch> text;
    };

    bool matches(const ical::Property& property, ical::MomentReader* moments) const;

    std::string name_;
    bool undefined_ = false;
    bool any_ = false;
    std::optional<ical::Period> range_;
    std::vector<TextMatch> texts_;
    std::vector<ParameterFilter> parameters_;
};

struct ComponentFilter {
    explicit ComponentFilter(const Element& element);

    std::string name;
    bool undefined = false;
    std::optional<ical::Period> range;
    std::vector<PropertyFilter> properties;
    std::vector<ComponentFilter> children;
};

class CalendarFilter {
public:
    /// From the body of a calendar-query.
    explicit CalendarFilter(const Element& query);

    /// The range in which every match has an event, if there is one.
    std::optional<ical::Period> eventRange() const;
    /// The answer, if the object's kind and whether it is in `eventRange` are enough to give it.
    std::optional<bool> matchesUnread(std::string_view kind, bool inEventRange) const;
    bool matches(const ical::Object& object, const ical::ZonePtr& floating) const;

private:
    ComponentFilter root_;
};

}  // namespace caviar::caldav
