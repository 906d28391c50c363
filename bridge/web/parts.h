#pragma once

// What several pages are made of. Controls show the value that the request has for their name, and
// each label is a key of the catalogue.

#include "bridge/site/agenda/agenda.h"
#include "bridge/web/context.h"

namespace caviar::web {

/// Values, with the words that stand for them.
using Choices = std::vector<std::pair<std::string, std::string>>;

Html input(const Context& context, std::string_view label, std::string_view name,
           Markup attributes = "");
Html textArea(const Context& context, std::string_view label, std::string_view name, int rows);
Html select(const Context& context, std::string_view label, std::string_view name,
            const Choices& choices);
Html checkbox(const Context& context, std::string_view words, std::string_view name,
              std::string_view value = "on");
Html hidden(const Context& context, const Fields& fields);

/// The controls that timeIn reads. `until` is there if it has a value.
Html timeControls(const Context& context);
Choices resourceChoices(const Context& context, const std::vector<mapping::Role>& kinds);

/// A form that changes something, with its token against cross-site requests.
Html form(const Context& context, std::string_view action, const Html& controls,
          std::string_view style = "");
/// Such a form with just one button.
Html action(const Context& context, std::string_view path, const Fields& fields,
            std::string_view words, std::string_view style = "");
Html searchForm(const Context& context, std::string_view label);

/// Links to this page and its siblings. `pages` pairs each address with its label.
Html tabs(const Context& context, const Choices& pages, std::string_view current);
/// `headings` are catalogue keys. If there are no rows, returns the phrase `none` instead.
Html table(const Context& context, const std::vector<std::string>& headings, const Html& rows,
           std::string_view none = "list.empty");

/// "8 seats · First floor · projector".
std::string detailsOf(const Context& context, const config::Resource& resource);
/// The title, shortened for display. Only its owner sees the title of a private booking.
std::string titleOf(const Context& context, const service::Appointment& appointment);

/// The path of the appointment's page.
std::string pathOf(const service::Appointment& appointment);
/// The names of the resources among the parties. Those that were refused are marked.
std::string namesOf(const Context& context, const std::vector<mapping::Party>& parties);

/// A list for each date, from its items.
Html daysOf(const Context& context, const std::map<core::Tick, Html>& days);
/// Nothing if there are none.
Html warningsOf(const Context& context, const std::vector<std::string>& warnings,
                const Html& offers = {});
/// With a button that copies it.
Html copyable(const Context& context, const std::string& text);

}  // namespace caviar::web
