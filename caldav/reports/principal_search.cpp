#include <algorithm>
#include <array>
#include <iterator>

#include "caldav/multistatus.h"
#include "caldav/paths.h"
#include "caldav/reports/reports.h"
#include "caldav/search_term.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

constexpr std::size_t mostTerms = 20;

struct Searchable {
    XmlName name;
    std::string_view description;
    bool (*matches)(const Principal&, const SearchTerm&);
};

bool hasName(const Principal& principal, const SearchTerm& term) {
    return term.matchesName(principal.displayName);
}

/// DAVx5 knows a user as mailto:alice.
bool hasAddress(const Principal& principal, const SearchTerm& term) {
    return term.matchesAddress(principal.address) || term.matchesAddress(principal.name);
}

constexpr std::array<Searchable, 6> searchable{{
    {dav("displayname"), "Name", hasName},
    {cs("email-address-set"), "Mail address", hasAddress},
    {cal("calendar-user-address-set"), "Calendar address", hasAddress},
    {cal("calendar-user-type"), "Kind",
     [](const Principal& each, const SearchTerm& term) {
         return term.matchesName(userTypeOf(each));
     }},
    {cs("first-name"), "First name",
     [](const Principal& each, const SearchTerm& term) {
         return term.matchesName(splitName(each).first);
     }},
    {cs("last-name"), "Last name",
     [](const Principal& each, const SearchTerm& term) {
         return term.matchesName(splitName(each).second);
     }},
}};

/// One property-search element.
struct Criterion {
    const Element* names;
    SearchTerm term;
    std::string named{};  ///< The principal whose path or resource-id the term is.

    bool holdsFor(const Principal& principal) const {
        return principal.name == named ||
               std::any_of(searchable.begin(), searchable.end(), [&](const Searchable& each) {
                   return names->child(each.name) != nullptr && each.matches(principal, term);
               });
    }
};

Criterion criterionIn(const Element& search, PrincipalReader& principals) {
    const Element* names = search.child(dav("prop"));
    const Element* match = search.child(dav("match"));
    if (names == nullptr || match == nullptr) fail(400, "A property-search needs prop and match.");
    Criterion criterion{names, {match->text, match->attribute("match-type").value_or("")}};
    if (names->child(cal("calendar-user-address-set")) != nullptr) {
        criterion.named = principals.principalAt(match->text).value_or(Principal{}).name;
    }
    return criterion;
}

/// python-caldav names the properties that it wants after an empty prop element, not inside it.
Element withPropertiesInside(Element body) {
    const auto list = std::find_if(body.children.begin(), body.children.end(),
                                   [](const Element& each) { return each.name() == dav("prop"); });
    if (list == body.children.end() || !list->children.empty()) return body;
    std::copy_if(list + 1, body.children.end(), std::back_inserter(list->children),
                 [](const Element& each) { return findProperty(each.name()) != nullptr; });
    return body;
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
    for (Principal& principal : context.principals.directory()) {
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
    answer.add(principalNode(context.principals.user()));
    return answer.finish();
}

Response principalPropertySearch(const Node& /*node*/, const Element& body,
                                 const Context& context) {
    const std::vector<const Element*> searches = body.all(dav("property-search"));
    if (searches.size() > mostTerms) fail(400, "The search has too many terms.");
    std::vector<Criterion> criteria;
    criteria.reserve(searches.size());
    for (const Element* each : searches) criteria.push_back(criterionIn(*each, context.principals));
    const bool any = body.attribute("test") == "anyof" && !searches.empty();
    const std::size_t most = std::min(limitIn(body, ns::dav), limitIn(body, ns::calendarServer));
    return listPrincipals(
        withPropertiesInside(body), most, context, [&](const Principal& principal) {
            const auto holds = [&](const Criterion& each) { return each.holdsFor(principal); };
            return fitsContext(principal, body.attribute("type").value_or("")) &&
                   (any ? std::any_of(criteria.begin(), criteria.end(), holds)
                        : std::all_of(criteria.begin(), criteria.end(), holds));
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
    const std::vector<const Element*> tokens = body.all(cs("search-token"));
    if (tokens.size() > mostTerms) fail(400, "The search has too many terms.");
    std::vector<SearchTerm> terms;
    terms.reserve(tokens.size());
    for (const Element* each : tokens) terms.emplace_back(each->text, "contains");
    return listPrincipals(
        body, limitIn(body, ns::calendarServer), context, [&](const Principal& principal) {
            return fitsContext(principal, body.attribute("context").value_or("")) &&
                   std::all_of(terms.begin(), terms.end(), [&](const SearchTerm& term) {
                       return hasName(principal, term) || hasAddress(principal, term) ||
                              term.matchesName(principal.details);
                   });
        });
}

}  // namespace caviar::caldav
