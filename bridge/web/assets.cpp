#include "bridge/web/assets.h"

#include <fmt/core.h>

#include <map>

#include "caldav/compression.h"
#include "mapping/ical/text.h"

namespace caviar::embedded {
std::string_view base_css();
std::string_view controls_css();
std::string_view pages_css();
std::string_view screen_css();
std::string_view pages_js();
std::string_view screen_js();
std::string_view icon_svg();
}  // namespace caviar::embedded

namespace caviar::web {
namespace {

struct Asset {
    std::string type;
    std::string text;
};

/// The Content-Security-Policy forbids style attributes, so each five minutes of a day has a class:
/// see track.h.
std::string stepClasses() {
    std::string rules;
    for (int step = 0; step <= 288; ++step) {
        rules += fmt::format(".b{0}{{--b:{0}}}.e{0}{{--e:{0}}}", step);
    }
    return rules;
}

const std::map<std::string_view, Asset>& assets() {
    using namespace embedded;
    static const std::map<std::string_view, Asset> all{
        {"pages.css",
         {"text/css",
          fmt::format("{}{}{}{}", base_css(), controls_css(), pages_css(), stepClasses())}},
        {"screen.css",
         {"text/css", fmt::format("{}{}{}", base_css(), screen_css(), stepClasses())}},
        {"pages.js", {"text/javascript", std::string(pages_js())}},
        {"screen.js", {"text/javascript", std::string(screen_js())}},
        {"icon.svg", {"image/svg+xml", std::string(icon_svg())}}};
    return all;
}

}  // namespace

const std::string& assetsVersion() {
    static const std::string version = [] {
        std::string whole;
        for (const auto& [name, asset] : assets()) whole += asset.text;
        return ical::stableHash(whole).substr(0, 10);
    }();
    return version;
}

std::string assetPath(std::string_view name) {
    return fmt::format("/assets/{}?{}", name, assetsVersion());
}

std::optional<caldav::Response> serveAsset(const caldav::Request& request, std::string_view name) {
    const auto found = assets().find(name);
    if (found == assets().end()) return {};
    const bool current = request.query == '?' + assetsVersion();
    return compressed(request,
                      {200,
                       {{"Content-Type", found->second.type + "; charset=utf-8"},
                        {"Cache-Control", current ? "max-age=31536000, immutable" : "no-cache"}},
                       found->second.text});
}

}  // namespace caviar::web
