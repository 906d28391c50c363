#include "config/settings.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "config/peers.h"
#include "config/prefix.h"
#include "config/rules.h"
#include "mapping/model/resource_kind.h"

namespace caviar::config {
namespace {

Site readSite(const Table& root, const std::vector<std::string>& zones,
              const std::vector<std::string>& languages) {
    const Table table =
        root.table("site", {"name", "timezone", "domains", "registration", "language", "address",
                            "directions", "visit_link_days"});
    Site site;
    site.name = table.text("name", site.name);
    table.require("timezone", "\"Europe/London\"");
    site.timezone = table.text("timezone");
    if (std::find(zones.begin(), zones.end(), site.timezone) == zones.end()) {
        table.fail("timezone", fmt::format("the time zone \"{}\" is unknown.{}", site.timezone,
                                           suggestionFor(site.timezone, zones)));
    }
    table.require("domains", "[\"example.org\"]");
    for (const std::string& domain : table.texts("domains")) {
        if (!isValidAddress("x@" + domain)) {
            table.fail("domains",
                       fmt::format("\"{}\" is not a domain, such as \"example.org\".", domain));
        }
        site.domains.push_back(lowerCase(domain));
    }
    site.registration = table.choice("registration", {"automatic", "required"}, site.registration);
    if (table.has("language")) {
        site.language = languages.at(table.choice<std::size_t>("language", languages, 0));
    }
    site.address = table.prose("address");
    site.directions = table.prose("directions");
    site.visitLinkDays = table.number("visit_link_days", 0, 3'660, site.visitLinkDays);
    return site;
}

std::string readPublicUrl(const Table& table) {
    std::string url = table.text("public_url");
    if (url.ends_with('/')) url.pop_back();
    const bool web = url.starts_with("http://") || url.starts_with("https://");
    const std::string rest = web ? url.substr(url.find("://") + 3) : "";
    const std::string host = rest.substr(0, rest.find('/'));
    if (!url.empty() && (host.empty() || host.find_first_of("?# <>\"") != std::string::npos ||
                         !isPrefix(std::string_view(rest).substr(host.size())))) {
        table.fail("public_url",
                   "public_url must be like \"https://calendar.example.org\" or "
                   "\"https://example.org/rooms\". A path has only letters, digits and -._~ "
                   "between its slashes.");
    }
    return url;
}

Server readServer(const Table& root) {
    const Table table =
        root.table("server", {"listen", "public_url", "tls_certificate", "tls_key", "behind_proxy",
                              "login_header", "refusals", "public_free_busy"});
    Server server;
    const std::optional<Endpoint> listen =
        parseEndpoint(table.text("listen", server.listen.toString()));
    if (!listen) {
        table.fail("listen",
                   "listen must be HOST:PORT, such as \"127.0.0.1:5232\" or \"[::]:443\".");
    }
    server.listen = *listen;
    server.publicUrl = readPublicUrl(table);
    if (table.has("tls_certificate")) table.require("tls_key", "\"privkey.pem\"");
    if (table.has("tls_key")) table.require("tls_certificate", "\"fullchain.pem\"");
    server.tlsCertificate = table.path("tls_certificate");
    server.tlsKey = table.path("tls_key");
    server.behindProxy = table.flag("behind_proxy", false);
    server.loginHeader = table.text("login_header");
    if (!server.loginHeader.empty() && !server.behindProxy) {
        table.fail("login_header", "login_header needs behind_proxy: anyone else could send it.");
    }
    server.refusals = table.choice("refusals", {"auto", "status", "slip"}, server.refusals);
    server.publicFreeBusy = table.choice("public_free_busy", {"nobody", "resources", "everyone"},
                                         server.publicFreeBusy);
    return server;
}

Limits readLimits(const Table& root) {
    const Table table = root.table("limits", {"object_bytes", "attendees", "occurrences",
                                              "finest_rule", "xml_depth", "request_seconds"});
    Limits limits;
    limits.objectBytes =
        table.number("object_bytes", 1'000, std::size_t{128} << 20U, limits.objectBytes);
    limits.attendees = table.number("attendees", 1, 100'000, limits.attendees);
    limits.occurrences = table.number("occurrences", 1, 200'000, limits.occurrences);
    limits.finestRule = table.choice("finest_rule", {"daily", "hourly"}, limits.finestRule);
    limits.xmlDepth = table.number("xml_depth", 8, 256, limits.xmlDepth);
    limits.requestSeconds = table.number("request_seconds", 1, 3'600, limits.requestSeconds);
    return limits;
}

Resource readResource(const Table& table, const Site& site) {
    Resource resource;
    table.require("id", "\"oak\"");
    resource.id = table.text("id");
    if (!isValidName(resource.id)) {
        table.fail(
            "id",
            fmt::format(
                "the id \"{}\" is part of URLs, so it may have only a-z, 0-9, '-', '_' and '.'.",
                resource.id));
    }
    table.require("kind", "\"conference\"");
    resource.role = readKind(table, mapping::resourceKinds());
    resource.name = table.text("name", resource.id);
    if (site.domains.empty()) table.require("email", "\"oak@example.org\"");
    resource.email = lowerCase(table.has("email") ? table.text("email")
                                                  : resource.id + '@' + site.domains.front());
    if (!isValidAddress(resource.email)) {
        table.fail("email", fmt::format("\"{}\" is not a mail address.", resource.email));
    }
    if (kindOf(resource.role).limitsSeats) table.require("seats", "8");
    resource.seats = static_cast<int>(table.number("seats", 1, 100'000, 0));
    resource.location = table.text("location");
    resource.equipment = table.texts("equipment");
    resource.parts = table.texts("parts");
    return resource;
}

std::vector<Resource> readResources(const Table& root, const Site& site,
                                    const std::vector<RuleKey>& ruleKeys) {
    std::vector<Resource> resources;
    std::set<std::string> taken;
    const RuleReader rules(root, ruleKeys);
    const std::vector<Table> tables =
        root.tables("resource", rules.keys({"id", "kind", "name", "email", "seats", "equipment",
                                            "location", "parts", "microsoft365", "google"}));
    for (const Table& table : tables) {
        Resource& resource = resources.emplace_back(readResource(table, site));
        rules.read(table, resource);
        readWorkspaceKeys(root, table, resource);
        if (!taken.insert(resource.id).second) {
            table.fail("id", fmt::format("two resources have the id \"{}\".", resource.id));
        }
        if (!taken.insert(resource.email).second) {
            table.fail("email",
                       fmt::format("two resources have the email \"{}\".", resource.email));
        }
        if (!resource.google.empty() && resource.google != resource.email &&
            !taken.insert(isValidAddress(resource.google) ? resource.google : resource.google + '@')
                 .second) {
            table.fail("google",
                       fmt::format("two resources have the address \"{}\".", resource.google));
        }
    }
    checkParts(tables, resources);
    return resources;
}

std::vector<Value> readValues(const Table& root) {
    std::vector<Value> values;
    std::set<std::string> taken{roomsFree, visitorsOnSite};
    for (const Table& table :
         root.tables("value", {"name", "unit", "min", "max", "stale_minutes"})) {
        table.require("name", "\"temperature\"");
        Value& value = values.emplace_back(Value{table.text("name"), table.text("unit")});
        if (!isValidName(value.name)) {
            table.fail("name", "a value's name may have only a-z, 0-9, '-', '_' and '.'.");
        }
        if (!taken.insert(value.name).second) {
            table.fail("name", fmt::format("there is already a value \"{}\".", value.name));
        }
        value.least = table.real("min", value.least);
        value.most = table.real("max", value.most);
        if (value.most < value.least) table.fail("max", "max is below min.");
        value.staleMinutes =
            static_cast<std::int64_t>(table.number("stale_minutes", 1, 1'000'000, 60));
    }
    return values;
}

toml::table parseToml(std::string_view text, const std::filesystem::path& file) {
    try {
        return toml::parse(text);
    } catch (const toml::parse_error& error) {
        std::string_view hint;
        if (text.find("\u201C") != std::string_view::npos) {
            hint = " Quotes must be straight, not typographic.";
        }
        if (error.description().find("utf-8") != std::string_view::npos) {
            hint = " Save the file as UTF-8.";
        }
        throw Mistake(fmt::format("{}:{}: {}.{}", file.string(), error.source().begin.line,
                                  error.description(), hint));
    }
}

}  // namespace

Settings parseSettings(std::string_view text, const std::filesystem::path& file,
                       const std::vector<std::string>& zones,
                       const std::vector<std::string>& languages,
                       const std::vector<RuleKey>& ruleKeys) {
    const toml::table document = parseToml(text, file);
    const Table root(
        document, "the file", file,
        {"site", "server", "storage", "limits", "resource", "mail", "upstream", "source", "value",
         "policy", "group", "pool", "retention", "ldap", "microsoft365", "google"});
    Settings settings{file,
                      readSite(root, zones, languages),
                      readServer(root),
                      readStorage(root),
                      readLimits(root),
                      {}};
    settings.resources = readResources(root, settings.site, ruleKeys);
    settings.mail = readMail(root);
    settings.upstream = readUpstream(root);
    settings.sources = readSources(root, settings.resources);
    settings.ldap = readLdap(root);
    settings.microsoft365 = readMicrosoft365(root);
    settings.google = readGoogle(root);
    settings.values = readValues(root);
    settings.pools = readPools(root, settings);
    settings.retention = readRetention(root);
    return settings;
}

}  // namespace caviar::config
