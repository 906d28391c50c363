#include <algorithm>
#include <array>

#include "caldav/filter.h"
#include "caldav/multistatus.h"
#include "caldav/paths.h"
#include "caldav/reports/reports.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

constexpr std::size_t mostTerms = 20;

struct Searchable {
    XmlName name;
    std::string_view description;
    std::vector<std::string> (*valuesOf)(const Principal&);
};

using Values = std::vector<std::string>;

constexpr std::array<Searchable, 6> searchable{{
    {dav("displayname"), "Name", [](const Principal& each) { return Values{each.displayName}; }},
    {cs("email-address-set"), "Mail address",
     [](const Principal& each) { return Values{each.address}; }},
    {cal("calendar-user-address-set"), "Calendar address",
     [](const Principal& each) {
         return Values{each.address, "mailto:" + each.address};
     }},
    {cal("calendar-user-type"), "Kind",
     [](const Principal& each) { return Values{std::string(userTypeOf(each))}; }},
    {cs("first-name"), "First name",
     [](const Principal& each) { return Values{splitName(each).first}; }},
    {cs("last-name"), "Last name",
     [](const Principal& each) { return Values{splitName(each).second}; }},
}};

bool satisfies(const Principal& principal, const Element& search) {
    const Element* names = search.child(dav("prop"));
    const Element* match = search.child(dav("match"));
    if (names == nullptr || match == nullptr) fail(400, "A property-search needs prop and match.");
    const TextMatch wanted(*match, "i;unicode-casemap");
    return std::any_of(searchable.begin(), searchable.end(), [&](const Searchable& property) {
        if (names->child(property.name) == nullptr) return false;
        const Values values = property.valuesOf(principal);
        return std::any_of(values.begin(), values.end(),
                           [&](const std::string& value) { return wanted.matches(value); });
    });
}

/// Apple's "context", or the "type" of a property search.
bool fitsContext(const Principal& principal, std::string_view wanted) {
    const std::string context = ical::lower(wanted);
    if (context == "location" || context == "room") return principal.type == Principal::Type::Room;
    if (context == "resource") return principal.type == Principal::Type::Resource;
    if (context == "user" || context == "individual") {
        return principal.type == Principal::Type::Person;
    }
    return context != "group";
}

template <class Wanted>
Response listPrincipals(const Element& body, std::size_t most, const Context& context,
                        const Wanted& wanted) {
    Multistatus answer(body, context);
    for (Principal& principal : context.backend.directory()) {
        if (!wanted(principal)) continue;
        if (most-- == 0) {
            answer.addStatus(principalsPath, 507, dav("number-of-matches-within-limits"));
            break;
        }
        answer.add(principalNode(std::move(principal)));
    }
    return answer.finish();
}

}  // namespace

Response principalMatch(const Node& /*node*/, const Element& body, const Context& context) {
    Multistatus answer(body, context);
    answer.add(principalNode(context.backend.user()));
    return answer.finish();
}

Response principalPropertySearch(const Node& /*node*/, const Element& body,
                                 const Context& context) {
    const std::vector<const Element*> searches = body.all(dav("property-search"));
    if (searches.size() > mostTerms) fail(400, "The search has too many terms.");
    const bool any = body.attribute("test") == "anyof" && !searches.empty();
    const std::size_t most = std::min(limitIn(body, ns::dav), limitIn(body, ns::calendarServer));
    return listPrincipals(body, most, context, [&](const Principal& principal) {
        const auto holds = [&](const Element* search) { return satisfies(principal, *search); };
        return fitsContext(principal, body.attribute("type").value_or("")) &&
               (any ? std::any_of(searches.begin(), searches.end(), holds)
                    : std::all_of(searches.begin(), searches.end(), holds));
    });
}

Response searchablePropertySet(const Node& /*node*/, const Element& body,
                               const Context& /*context*/) {
    XmlWriter xml;
    xml.begin(body.name());
    for (const Searchable& property : searchable) {
        xml.open(dav("principal-search-property"))
            .open(dav("prop"))
            .empty(property.name)
            .close(dav("prop"));
        xml.raw(R"(<D:description xml:lang="en">)")
            .text(property.description)
            .close(dav("description"));
        xml.close(dav("principal-search-property"));
    }
    return xmlResponse(200, xml.close(body.name()).take());
}

Response principalTokenSearch(const Node& /*node*/, const Element& body, const Context& context) {
    std::vector<std::string> tokens;
    for (const Element* token : body.all(cs("search-token"))) {
        tokens.push_back(ical::foldCase(ical::trim(token->text)));
    }
    if (tokens.size() > mostTerms) fail(400, "The search has too many terms.");
    return listPrincipals(
        body, limitIn(body, ns::calendarServer), context, [&](const Principal& principal) {
            const std::string words = ical::foldCase(principal.displayName + '\n' +
                                                     principal.address + '\n' + principal.details);
            return fitsContext(principal, body.attribute("context").value_or("")) &&
                   std::all_of(tokens.begin(), tokens.end(), [&](const std::string& token) {
                       return words.find(token) != std::string::npos;
                   });
        });
}

}  // namespace caviar::caldav
