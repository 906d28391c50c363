#include "config/peers.h"

#include <fmt/format.h>

#include <algorithm>

namespace caviar::config {
namespace {

using Words = std::vector<std::string>;

/// `example` has the scheme that is to be preferred.
Url readUrl(const Table& table, std::string_view key, const Words& schemes,
            std::string_view example) {
    table.require(key, fmt::format("\"{}\"", example));
    const std::optional<Url> url = parseUrl(table.text(key));
    if (!url || std::find(schemes.begin(), schemes.end(), url->scheme) == schemes.end()) {
        table.fail(
            key, fmt::format("{} must be like \"{}\", begin with {}://, and hold no password.", key,
                             example, fmt::join(schemes, ":// or ")));
    }
    return *url;
}

/// Reads the URL of a server that receives people's passwords. Errors suggest the first scheme.
Url readLoginUrl(const Table& table, const Words& schemes, std::string_view example) {
    Url url = readUrl(table, "url", schemes, example);
    if (!url.isPrivate()) {
        table.fail("url",
                   fmt::format("passwords would cross the network to {} in clear. Use {}://.",
                               url.host, schemes.front()));
    }
    return url;
}

/// From `key`, or from `key`_file.
Secret readSecret(const Table& table, const std::string& key) {
    if (table.has(key) && table.has(key + "_file")) {
        table.fail(key, fmt::format("give {0} or {0}_file, not both.", key));
    }
    return {table.text(key), table.path(key + "_file")};
}

/// The keys are `prefix` and user, password or password_file.
Account readAccount(const Table& table, const std::string& prefix, Url url, bool hasTokens) {
    const std::string user = prefix + "user";
    const std::string password = prefix + "password";
    Account account{std::move(url), table.text(user), readSecret(table, password)};
    if (!account.password.empty()) table.require(user, "\"bookings@example.org\"");
    if (account.user.empty()) return account;
    if (account.password.empty() && !hasTokens) table.require(password, "\"...\"");
    if (!account.url.isPrivate()) {
        table.fail(user,
                   fmt::format("the password would cross the network to {} in clear. Use TLS.",
                               account.url.host));
    }
    return account;
}

/// Rejects a password with a bare @ or /. libpq would take the rest of it for the host, and log it.
Storage readPostgres(const Table& table, const std::string& url) {
    const std::string rest = url.substr(url.find("//") + 2);
    const std::size_t at = rest.substr(0, rest.find('?', rest.find('/'))).rfind('@');
    if (at != std::string::npos && rest.find_first_of("@/") < at) {
        table.fail(
            "url",
            "in the url's password, write @ as %40 and / as %2F, or give it in password_file.");
    }
    Storage storage{{}, url, readSecret(table, "password")};
    storage.connections = table.number("connections", 5, 200, storage.connections);
    return storage;
}

std::optional<OAuth> readOAuth(const Table& mail) {
    if (!mail.has("oauth")) return {};
    const Table table = mail.table(
        "oauth", {"token_url", "client_id", "client_secret", "client_secret_file", "scope"});
    OAuth oauth{readUrl(table, "token_url", {"https", "http"}, "https://login.example.org/token"),
                table.text("client_id"), readSecret(table, "client_secret"), table.text("scope")};
    if (!oauth.tokenUrl.isPrivate()) table.fail("token_url", "token_url must begin with https://.");
    table.require("client_id", "\"caviar\"");
    if (oauth.clientSecret.empty()) table.require("client_secret", "\"...\"");
    return oauth;
}

std::optional<Lmtp> readLmtp(const Table& table) {
    if (!table.has("lmtp")) return {};
    constexpr std::string_view unixPrefix = "unix:";
    const std::string text = table.text("lmtp");
    if (text.starts_with(unixPrefix) && text != unixPrefix) {
        return Lmtp{{}, table.folder() / text.substr(unixPrefix.size()), {}};
    }
    const std::optional<Endpoint> listen = parseEndpoint(text);
    if (!listen) {
        table.fail("lmtp",
                   R"(lmtp must be HOST:PORT, such as "127.0.0.1:2424", or "unix:" and a path.)");
    }
    // Whoever can connect can claim to be anyone.
    if (!isLoopback(listen->host)) table.require("lmtp_clients", "[\"192.0.2.25\"]");
    return Lmtp{*listen, {}, table.texts("lmtp_clients")};
}

void readWaysIn(const Table& table, Mail& mail) {
    mail.trustedAuthserv = lowerCase(table.text("trusted_authserv"));
    if (table.has("imap_user")) table.require("imap", "\"imaps://mail.example.org/INBOX\"");
    if (table.has("lmtp_clients")) table.require("lmtp", "\"127.0.0.1:2424\"");
    mail.lmtp = readLmtp(table);
    if (table.has("imap")) {
        table.require("imap_user", "\"bookings@example.org\"");
        mail.imap = readAccount(
            table, "imap_",
            readUrl(table, "imap", {"imaps", "imap+starttls"}, "imaps://mail.example.org/INBOX"),
            mail.oauth.has_value());
    }
    mail.pollSeconds = table.number("poll_seconds", 1, 86'400, mail.pollSeconds);
    if (mail.lmtp || mail.imap) table.require("trusted_authserv", "\"mx.example.org\"");
    mail.answersTo = table.choice("answers_to", {"host", "site"},
                                  mail.lmtp || mail.imap ? AnswersTo::Site : AnswersTo::Host);
}

Source readSource(const Table& table, const std::vector<Resource>& resources) {
    Source source;
    table.require("resource", "\"oak\"");
    source.resource = table.text("resource");
    Words ids;
    for (const Resource& each : resources) {
        if (each.role != mapping::Role::Reception) ids.push_back(each.id);
    }
    if (std::find(ids.begin(), ids.end(), source.resource) == ids.end()) {
        table.fail("resource", fmt::format("no room or vehicle has the id \"{}\".{}",
                                           source.resource, suggestionFor(source.resource, ids)));
    }
    source.id = table.text("id", source.resource);
    if (!isValidName(source.id)) table.fail("id", "id may have only a-z, 0-9, '-', '_' and '.'.");
    Url url =
        readUrl(table, "url", {"https", "http", "webcal"}, "https://timetable.example.org/oak.ics");
    if (url.scheme == "webcal") url.scheme = "https";
    source.name = table.text("name", url.host);
    source.kind = table.choice("kind", {"ics", "caldav"},
                               url.path.ends_with('/') ? SourceKind::Caldav : SourceKind::Ics);
    source.account = readAccount(table, "", std::move(url), false);
    source.caFile = table.path("ca_file");
    source.intervalSeconds = table.number("interval_seconds", 1, 604'800, source.intervalSeconds);
    source.timeoutSeconds = table.number("timeout_seconds", 1, 3'600, source.timeoutSeconds);
    source.mostBytes = table.number("max_bytes", 1'000, std::size_t{512} << 20U, source.mostBytes);
    return source;
}

/// Reads the URL of a server that receives secrets or tokens.
Url readApiUrl(const Table& table, std::string_view key, const std::string& otherwise) {
    if (!table.has(key)) return parseUrl(otherwise).value();
    Url url = readUrl(table, key, {"https", "http"}, otherwise);
    if (!url.isPrivate()) table.fail(key, fmt::format("{} must begin with https://.", key));
    if (url.path.ends_with('/') && key != "token_url") url.path.pop_back();
    return url;
}

std::chrono::milliseconds readPollInterval(const Table& table,
                                           std::chrono::milliseconds otherwise) {
    if (!table.has("poll_seconds")) return otherwise;
    const double seconds = table.real("poll_seconds", 0);
    if (seconds < 0.1 || seconds > 3'600) {
        table.fail("poll_seconds", "poll_seconds must be from 0.1 to 3600.");
    }
    return std::chrono::round<std::chrono::milliseconds>(std::chrono::duration<double>(seconds));
}

WorkspaceMode readMode(const Table& table) {
    return table.choice("mode", {"answers", "mirror"}, WorkspaceMode::Answers);
}

}  // namespace

Storage readStorage(const Table& root) {
    constexpr std::string_view scheme = "sqlite:";
    const Table table = root.table("storage", {"url", "password", "password_file", "connections"});
    const std::string url = table.text("url", "sqlite:caviar.db");
    if (url.starts_with("postgresql://") || url.starts_with("postgres://")) {
        return readPostgres(table, url);
    }
    if (!url.starts_with(scheme) || url.size() == scheme.size() || url == "sqlite::memory:") {
        table.fail(
            "url",
            R"(url must be like "sqlite:caviar.db" or "postgresql://caviar@db.example.org/caviar".)");
    }
    for (const char* key : {"password", "password_file", "connections"}) {
        if (table.has(key)) table.fail(key, fmt::format("{} is only for PostgreSQL.", key));
    }
    return {table.folder() / url.substr(scheme.size())};
}

std::optional<Mail> readMail(const Table& root) {
    if (!root.has("mail")) return {};
    const Table table =
        root.table("mail", {"smtp", "from", "trusted_authserv", "smtp_user", "smtp_password",
                            "smtp_password_file", "lmtp", "lmtp_clients", "imap", "imap_user",
                            "imap_password", "imap_password_file", "poll_seconds", "oauth",
                            "ca_file", "replies_from", "answers_to", "reminder_minutes"});
    Mail mail;
    mail.oauth = readOAuth(table);
    mail.smtp = readAccount(
        table, "smtp_",
        readUrl(table, "smtp", {"smtp", "smtps", "smtp+starttls"}, "smtp://127.0.0.1:25"),
        mail.oauth.has_value());
    table.require("from", "\"bookings@example.org\"");
    mail.from = lowerCase(table.text("from"));
    if (!isValidAddress(mail.from)) {
        table.fail("from", fmt::format("\"{}\" is not a mail address.", mail.from));
    }
    mail.caFile = table.path("ca_file");
    mail.repliesFrom = table.choice("replies_from", {"resource", "site"}, mail.repliesFrom);
    mail.reminderMinutes = table.number("reminder_minutes", 0, 20'160, 0);
    readWaysIn(table, mail);
    return mail;
}

std::optional<Upstream> readUpstream(const Table& root) {
    if (!root.has("upstream")) return {};
    const Table table = root.table("upstream", {"url", "user", "password", "password_file",
                                                "ca_file", "timeout_seconds", "reconcile_seconds"});
    Url url = readLoginUrl(table, {"https", "http"}, "https://cloud.example.org/remote.php/dav/");
    if (!url.path.ends_with('/')) url.path += '/';
    Upstream upstream{readAccount(table, "", std::move(url), false), table.path("ca_file")};
    upstream.timeoutSeconds = table.number("timeout_seconds", 1, 3'600, upstream.timeoutSeconds);
    upstream.reconcileSeconds =
        table.number("reconcile_seconds", 1, 86'400, upstream.reconcileSeconds);
    return upstream;
}

std::vector<Source> readSources(const Table& root, const std::vector<Resource>& resources) {
    std::vector<Source> sources;
    for (const Table& table :
         root.tables("source",
                     {"resource", "url", "id", "name", "kind", "user", "password", "password_file",
                      "ca_file", "interval_seconds", "timeout_seconds", "max_bytes"})) {
        Source source = readSource(table, resources);
        if (std::any_of(sources.begin(), sources.end(),
                        [&](const Source& each) { return each.id == source.id; })) {
            table.fail("id",
                       fmt::format("two sources have the id \"{}\". Give each an id of its own.",
                                   source.id));
        }
        sources.push_back(std::move(source));
    }
    return sources;
}

std::optional<Ldap> readLdap(const Table& root) {
    if (!root.has("ldap")) return {};
    const Table table = root.table(
        "ldap", {"url", "base", "filter", "user", "password", "password_file", "admin_group",
                 "desk_group", "editor_group", "ca_file", "recheck_seconds"});
    if (root.has("upstream")) {
        table.fail("url", "logins are checked by [upstream] or by [ldap], not by both.");
    }
    Url url = readLoginUrl(table, {"ldaps", "ldap+starttls", "ldap"}, "ldaps://ldap.example.org");
    table.require("base", "\"ou=people,dc=example,dc=org\"");
    Ldap ldap{readAccount(table, "", std::move(url), false),
              table.text("base"),
              table.text("filter", "(objectClass=person)"),
              {},
              table.has("ca_file") ? table.path("ca_file") : "/etc/ssl/certs/ca-certificates.crt",
              table.number("recheck_seconds", 1, 86'400, 30)};
    if (!ldap.filter.starts_with('(') || !ldap.filter.ends_with(')')) {
        table.fail("filter", "filter must be in round brackets.");
    }
    for (const std::string role : {"admin", "desk", "editor"}) {
        if (table.has(role + "_group")) ldap.groups[role] = table.text(role + "_group");
    }
    return ldap;
}

std::optional<Microsoft365> readMicrosoft365(const Table& root) {
    if (!root.has("microsoft365")) return {};
    const Table table = root.table(
        "microsoft365", {"tenant", "client_id", "client_secret", "client_secret_file",
                         "certificate", "poll_seconds", "graph_url", "token_url", "mode"});
    Microsoft365 settings;
    table.require("tenant", "\"example.onmicrosoft.com\"");
    settings.tenant = table.text("tenant");
    if (!isValidName(lowerCase(settings.tenant))) {
        table.fail("tenant", "tenant must be the directory (tenant) id, or one of its domains.");
    }
    table.require("client_id", "\"APPLICATION-ID\"");
    settings.clientId = table.text("client_id");
    settings.clientSecret = readSecret(table, "client_secret");
    settings.certificate = table.path("certificate");
    if (settings.clientSecret.empty() == settings.certificate.empty()) {
        table.fail("certificate", "give one of client_secret, client_secret_file and certificate.");
    }
    settings.graphUrl = readApiUrl(table, "graph_url", "https://graph.microsoft.com/v1.0");
    settings.tokenUrl =
        readApiUrl(table, "token_url",
                   "https://login.microsoftonline.com/" + settings.tenant + "/oauth2/v2.0/token");
    settings.mode = readMode(table);
    settings.pollInterval = readPollInterval(table, settings.pollInterval);
    return settings;
}

std::optional<Google> readGoogle(const Table& root) {
    if (!root.has("google")) return {};
    const Table table = root.table(
        "google", {"key_file", "subject", "mode", "poll_seconds", "api_url", "token_url"});
    Google settings;
    table.require("key_file", "\"service-account.json\"");
    settings.keyFile = table.path("key_file");
    settings.subject = table.text("subject");
    if (table.has("subject") && !isValidAddress(settings.subject)) {
        table.fail("subject", fmt::format("\"{}\" is not a mail address.", settings.subject));
    }
    settings.apiUrl = readApiUrl(table, "api_url", "https://www.googleapis.com/calendar/v3");
    if (settings.apiUrl.path.empty()) settings.apiUrl.path = "/calendar/v3";
    if (table.has("token_url")) {
        settings.tokenUrl = readApiUrl(table, "token_url", "https://oauth2.googleapis.com/token");
    }
    settings.mode = readMode(table);
    settings.pollInterval = readPollInterval(table, settings.pollInterval);
    return settings;
}

void readWorkspaceKeys(const Table& root, const Table& table, Resource& resource) {
    resource.microsoft365 = table.flag("microsoft365", false);
    resource.google = table.isOff("google") ? "" : lowerCase(table.text("google"));
    if (table.has("google") && !table.isOff("google") &&
        (resource.google.empty() || resource.google.find_first_of(" /") != std::string::npos)) {
        table.fail("google",
                   "google must be the id of the room's calendar, such as "
                   "\"c_1234@resource.calendar.google.com\".");
    }
    if (!resource.microsoft365 && resource.google.empty()) return;
    if (resource.microsoft365 && !resource.google.empty()) {
        table.fail("google", "a resource is in Microsoft 365 or in Google Workspace, not in both.");
    }
    const char* key = resource.microsoft365 ? "microsoft365" : "google";
    if (!root.has(key)) table.fail(key, fmt::format("{0} needs a [{0}] section.", key));
}

}  // namespace caviar::config
