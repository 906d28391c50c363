#include <fmt/core.h>

#include "bridge/http/pages.h"
#include "bridge/service/feeds.h"
#include "bridge/service/links.h"
#include "caldav/xml_writer.h"
#include "mapping/entry.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/parser.h"
#include "mapping/wording.h"

namespace caviar::http {
namespace {

using caldav::escapeAttribute;

constexpr std::size_t mostShown = 200;

/// Each as a list item, from today on.
std::multimap<ical::Instant, std::string> itemsOf(const service::Work& work,
                                                  const mapping::Party& visitor) {
    std::multimap<ical::Instant, std::string> items;
    const ical::Period ahead{work.now - ical::Days(1), ical::allTime.end};
    for (ical::Component& each : ical::splitIntoObjects(ical::parseFile(feedOf(work, visitor)))) {
        if (each.entries().empty()) continue;
        std::size_t count = 0;
        work.objectOf(std::move(each)).timeline().forEach(ahead, [&](const ical::Occurrence& one) {
            if (mapping::isCancelled(*one.entry)) return true;
            const core::Interval span{mapping::tickOf(one.period.begin),
                                      mapping::tickOf(one.period.end)};
            items.emplace(one.period.begin,
                          fmt::format("<li><h2>{}</h2><p>{}<br>{}<br>{}</li>",
                                      escapeAttribute(one.entry->text("SUMMARY")),
                                      mapping::spanWords(span, *work.setup.zone()),
                                      escapeAttribute(one.entry->text("LOCATION")),
                                      escapeAttribute(one.entry->text("DESCRIPTION"))));
            return ++count < mostShown;
        });
    }
    return items;
}

}  // namespace

caldav::Response visitPage(service::Session& session, std::string_view token) {
    const service::Work& work = session.read();
    const std::optional<mapping::Party> visitor = partyOfLink(work, service::Link::Visit, token);
    if (!visitor) return notFound();
    std::string list;
    for (const auto& [start, item] : itemsOf(work, *visitor)) list += item;
    const config::Site& site = work.setup.settings().site;
    return {200,
            {{"Content-Type", "text/html; charset=utf-8"},
             {"Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'"},
             {"Cache-Control", "private, no-store"},
             {"Referrer-Policy", "no-referrer"},
             {"X-Robots-Tag", "noindex"}},
            fmt::format(R"(<!doctype html><html lang="en"><title>Your visit to {0}</title>
<meta name="viewport" content="width=device-width"><style>
body {{ font: 1rem/1.5 system-ui; max-width: 40rem; margin: auto; padding: 1rem }}
ul {{ list-style: none; padding: 0 }} h2, p {{ margin: 0; white-space: pre-line }} li {{ margin: 1.5rem 0 }}
</style><h1>Your visit to {0}</h1><p>Times are in {1}.<ul>{2}</ul>)",
                        escapeAttribute(site.name), escapeAttribute(site.timezone),
                        list.empty() ? "<li>Nothing is planned." : list)};
}

}  // namespace caviar::http
