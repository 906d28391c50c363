#include "bridge/service/links.h"

#include <fmt/core.h>

#include <array>

#include "bridge/service/directory.h"

namespace caviar::service {
namespace {

struct Form {
    std::string_view name;  ///< As it is stored.
    std::string_view before;
    std::string_view after;
};

const Form& formOf(Link kind) {
    static constexpr std::array<Form, 2> forms{
        {{"feed", "/feeds/", ".ics"}, {"visit", "/visit/", ""}}};
    return forms.at(static_cast<std::size_t>(kind));
}

}  // namespace

std::string linkFor(Work& work, Link kind, const std::string& subject, bool rotate) {
    const Form& form = formOf(kind);
    return fmt::format("{}{}{}{}", work.setup.publicUrl(), form.before,
                       work.links.tokenFor(form.name, subject, rotate), form.after);
}

std::optional<mapping::Party> partyOfLink(const Work& work, Link kind, std::string_view token) {
    const std::optional<std::string> subject = work.links.subjectOf(formOf(kind).name, token);
    std::optional<mapping::Party> party = subject ? partyNamed(work, *subject) : std::nullopt;
    return party && party->id == *subject ? party
                                          : std::nullopt;  // A visitor may have become a user.
}

}  // namespace caviar::service
