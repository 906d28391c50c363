#include "caldav/properties/properties.h"

namespace caviar::caldav {

const std::vector<const Property*>& allProperties() {
    static const std::vector<const Property*> all = [] {
        std::vector<const Property*> found;
        for (const auto table : {webDavProperties(), accessProperties(), principalProperties(),
                                 calendarProperties()}) {
            for (const Property& each : table) found.push_back(&each);
        }
        return found;
    }();
    return all;
}

const Property* findProperty(XmlName name) {
    for (const Property* each : allProperties()) {
        if (each->name.local == name.local && each->name.space == name.space) return each;
    }
    return nullptr;
}

}  // namespace caviar::caldav
