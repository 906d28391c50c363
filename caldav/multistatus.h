#pragma once

#include "caldav/body.h"
#include "caldav/calendar_data.h"
#include "caldav/properties/properties.h"

namespace caviar::caldav {

void writeStatus(int status, XmlWriter& xml);

/// A 207 answer with the properties that a PROPFIND or a REPORT asks for.
class Multistatus {
public:
    /// `body` has the prop, allprop or propname element, and must outlive this. Throws Failure.
    Multistatus(const Element& body, const Context& context);

    /// For floating times in expanded calendar data.
    void useZone(ical::ZonePtr zone) { zone_ = std::move(zone); }

    void add(const Node& node);
    void add(const Node& collection, Changes changes);
    void addMembers(const Node& collection);
    void addStatus(std::string_view href, int status, XmlName condition = {});
    XmlWriter& xml() { return xml_; }
    Response finish();

private:
    struct Wanted {
        Wanted(XmlName wanted, const Property* property);

        XmlName name;
        const Property* live;
        std::string start;  ///< Its tags, made once for a long listing.
        std::string end;
    };

    std::vector<Wanted> everythingOn(const Node& node,
                                     const std::vector<StoredProperty>& stored) const;
    bool writeValue(const Wanted& wanted, const Node& node,
                    const std::vector<StoredProperty>& stored);
    void writeData(const Wanted& wanted, const Node& node);
    void passOn();

    const Context& context_;
    ical::ZonePtr zone_;
    std::vector<Wanted> wanted_;
    std::optional<DataRequest> data_;
    bool everything_ = false;
    bool namesOnly_ = false;
    XmlWriter xml_;
    std::size_t counted_ = 0;  ///< How much of `xml_` the budget knows of.
    BodyWriter earlier_;       ///< What came before `xml_`.
};

}  // namespace caviar::caldav
