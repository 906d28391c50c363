#include <set>

#include "caldav/multistatus.h"
#include "caldav/paths.h"
#include "caldav/reports/reports.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

/// The name of the member of `collection` that `href` stands for.
std::optional<std::string> memberName(std::string_view href, std::string_view path,
                                      const std::vector<std::string>& collection) {
    if (href.starts_with(path) && href.find_first_of("/:", path.size()) == std::string_view::npos) {
        href.remove_prefix(path.size());
    }
    auto segments = segmentsOf(href);
    const bool relative = href.find('/') == std::string_view::npos;
    if (!segments || segments->size() != (relative ? 1 : collection.size() + 1)) return {};
    if (!relative && !std::equal(collection.begin(), collection.end(), segments->begin())) {
        return {};
    }
    return std::move(segments->back());
}

std::optional<Node> memberOf(const Node& collection, const std::string& name,
                             const Context& context) {
    if (collection.calendar) {
        std::optional<Object> object = context.objects.object(*collection.calendar, name);
        return object ? std::optional(objectNode(collection, std::move(*object))) : std::nullopt;
    }
    try {
        return resolve(collection.href + encodeSegment(name), context);
    } catch (const Failure&) {
        return {};
    }
}

}  // namespace

Response multiget(const Node& node, const Element& body, const Context& context) {
    Node collection = node;
    collection.href.erase(collection.href.rfind('/') + 1);
    const std::vector<std::string> base = segmentsOf(collection.href).value();
    Multistatus answer(body, context);
    std::set<std::string> seen;
    for (const Element* element : body.all(dav("href"))) {
        const std::string_view href = ical::trim(element->text);
        const std::optional<std::string> name = memberName(href, collection.href, base);
        if (name && !seen.insert(*name).second) continue;
        std::optional<Node> member = name ? memberOf(collection, *name, context) : std::nullopt;
        if (!member) {
            answer.addStatus(href, 404);
            continue;
        }
        if (href.starts_with('/')) member->href = href;  // Spelt as the client will look for it.
        answer.add(*member);
    }
    if (node.is(OneCalendar)) {
        answer.add(collection,
                   context.objects.sideEffects(*node.calendar, {seen.begin(), seen.end()}));
    }
    return answer.finish();
}

}  // namespace caviar::caldav
