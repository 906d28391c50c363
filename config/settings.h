#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "mapping/model/resource.h"

namespace caviar::config {

enum class Registration : std::uint8_t { Automatic, Required };
enum class Refusals : std::uint8_t { Auto, Status, Slip };
enum class Audience : std::uint8_t { Nobody, Resources, Everyone };
enum class FinestRule : std::uint8_t { Daily, Hourly };

struct Site {
    std::string name = "caviar";
    std::string timezone;
    std::vector<std::string> domains;  ///< In lower case.
    Registration registration = Registration::Automatic;
    std::string language = "en";
    std::string address{};
    std::string directions{};
    std::size_t visitLinkDays = 14;
};

struct Endpoint {
    std::string host = "127.0.0.1";
    std::uint16_t port = 5232;

    std::string toString() const;
    bool operator==(const Endpoint&) const = default;
};

struct Server {
    Endpoint listen;
    std::string publicUrl;  ///< Without a path; empty if it is not given.
    std::filesystem::path tlsCertificate;
    std::filesystem::path tlsKey;
    bool behindProxy = false;
    std::string loginHeader;  ///< The header in which the proxy names the logged-in user, or empty.
    Refusals refusals = Refusals::Auto;
    Audience publicFreeBusy = Audience::Nobody;

    bool hasTls() const { return !tlsCertificate.empty(); }
};

struct Limits {
    std::size_t objectBytes = std::size_t{4} << 20U;
    std::size_t attendees = 1'000;
    std::size_t occurrences = 20'000;
    FinestRule finestRule = FinestRule::Daily;
    std::size_t xmlDepth = 32;
    std::size_t requestSeconds = 30;
};

/// A key of [policy] and [[resource]] that a site rule declares for itself. `false` turns it off.
struct RuleKey {
    enum class Type : std::uint8_t { Flag, Number, Text };

    std::string name;
    Type type = Type::Flag;
    std::size_t least = 0;  ///< The bounds of a Number.
    std::size_t most = 1'000'000;
};

/// The member that the key's type names is filled. A Flag needs neither.
struct RuleValue {
    std::int64_t number = 0;
    std::string text{};
};

/// The library's resource, with the keys that only the server uses.
struct Resource : mapping::Resource {
    std::vector<std::string> managers;
    std::string location{};
    std::filesystem::path holidays{};               ///< SiteConfig reads this file into `policy`.
    std::map<std::string, RuleValue> ruleValues{};  ///< Of each RuleKey that is on, by its name.
    bool microsoft365 = false;                      ///< `email` is its room mailbox there.
    std::string google{};  ///< The id of its calendar there, in lower case; else empty.
};

/// An address that stands for any of several resources.
struct Pool {
    std::string id;
    mapping::Role role = mapping::Role::Conference;
    std::string name;
    std::string email;
    std::vector<std::string> members;
};

/// In seconds, from the end of the last occurrence.
struct Retention {
    std::optional<core::Tick> visitors;
    std::optional<core::Tick> bookings;
};

/// The values that the server counts by itself.
constexpr const char* roomsFree = "rooms-free";
constexpr const char* visitorsOnSite = "visitors-on-site";

/// A number that notices can show.
struct Value {
    std::string name;
    std::string unit;
    double least = -1e12;
    double most = 1e12;
    std::int64_t staleMinutes = 60;
};

struct Url {
    std::string scheme;
    std::string host;  ///< An IPv6 address has its brackets.
    std::string port;  ///< With its colon, or empty.
    std::string path;  ///< With any query. It may be empty.

    std::string origin() const { return scheme + "://" + host + port; }
    std::string toString() const { return origin() + path; }
    /// Whether what is sent there is under TLS, or stays on this machine.
    bool isPrivate() const;
    bool operator==(const Url&) const = default;
};

/// Given in the configuration, or in a file that is read each time it is needed.
struct Secret {
    std::string text;
    std::filesystem::path file;

    bool empty() const { return text.empty() && file.empty(); }
    bool operator==(const Secret&) const = default;
};

/// An SQLite file, or else a PostgreSQL database.
struct Storage {
    std::filesystem::path file{};
    std::string postgresUrl{};
    Secret password{};
    std::size_t connections = 24;

    bool isPostgres() const { return !postgresUrl.empty(); }
    bool operator==(const Storage&) const = default;
};

/// Another server, and the login there if one is needed.
struct Account {
    Url url;
    std::string user{};
    Secret password{};

    bool operator==(const Account&) const = default;
};

/// The client credentials grant (RFC 6749, 4.4), for an account that has no password.
struct OAuth {
    Url tokenUrl;
    std::string clientId;
    Secret clientSecret;
    std::string scope;
};

struct Lmtp {
    Endpoint listen;
    std::filesystem::path socket;      ///< Used instead of `listen`, if it is given.
    std::vector<std::string> clients;  ///< The addresses that may connect, besides loopback.

    bool operator==(const Lmtp&) const = default;
};

enum class RepliesFrom : std::uint8_t { Resource, Site };
enum class AnswersTo : std::uint8_t { Host, Site };

struct Mail {
    Account smtp;
    std::string from;
    std::string trustedAuthserv;  ///< Empty if no mail is taken in.
    std::optional<Lmtp> lmtp;
    std::optional<Account> imap;
    std::optional<OAuth> oauth;
    std::filesystem::path caFile;
    std::size_t pollSeconds = 30;
    RepliesFrom repliesFrom = RepliesFrom::Resource;
    AnswersTo answersTo = AnswersTo::Host;
    std::size_t reminderMinutes = 0;
};

struct Upstream {
    Account account;  ///< Its path ends in a slash.
    std::filesystem::path caFile;
    std::size_t timeoutSeconds = 20;
    std::size_t reconcileSeconds = 60;
};

struct Ldap {
    Account account;
    std::string base;
    std::string filter;
    std::map<std::string, std::string> groups;  ///< A DN for each role that has one.
    std::filesystem::path caFile;
    std::size_t recheckSeconds = 30;

    bool operator==(const Ldap&) const = default;
};

enum class SourceKind : std::uint8_t { Ics, Caldav };

struct Source {
    std::string id;
    std::string resource;
    std::string name;
    SourceKind kind = SourceKind::Ics;
    Account account;
    std::filesystem::path caFile;
    std::size_t intervalSeconds = 900;
    std::size_t timeoutSeconds = 60;
    std::size_t mostBytes = std::size_t{16} << 20U;
};

/// Who answers the requests that reach a room in Microsoft 365 or Google Workspace.
enum class WorkspaceMode : std::uint8_t {
    Answers,  ///< caviar does.
    Mirror,   ///< The service still does, and what caviar would refuse is reported.
};

struct Microsoft365 {
    std::string tenant;
    std::string clientId;
    Secret clientSecret;
    std::filesystem::path certificate;  ///< PEM, with its key. Empty if there is a secret.
    Url graphUrl;                       ///< Its path has no slash at the end.
    Url tokenUrl;
    WorkspaceMode mode = WorkspaceMode::Answers;
    std::chrono::milliseconds pollInterval{15'000};
};

struct Google {
    std::filesystem::path keyFile;  ///< A service account's key, as JSON.
    std::string subject;            ///< The user whom it acts as; empty if it acts as itself.
    Url apiUrl;                     ///< Of the Calendar API. Its path has no slash at the end.
    std::optional<Url> tokenUrl;    ///< Empty if the key file's is to be used.
    WorkspaceMode mode = WorkspaceMode::Answers;
    std::chrono::milliseconds pollInterval{30'000};
};

/// A checked caviar.toml. Its paths are resolved against the file's folder.
struct Settings {
    std::filesystem::path file;
    Site site;
    Server server;
    Storage storage;
    Limits limits;
    std::vector<Resource> resources;
    std::optional<Mail> mail{};
    std::optional<Upstream> upstream{};
    std::vector<Source> sources{};
    std::vector<Value> values{};
    std::vector<Pool> pools{};
    Retention retention{};
    std::optional<Ldap> ldap{};
    std::optional<Microsoft365> microsoft365{};
    std::optional<Google> google{};
};

/// A mistake in the configuration or on the command line: the file, the line, the likely intention.
class Mistake : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// `text` is the content of `file`, in UTF-8; `zones`, `languages` and `ruleKeys` are those known.
/// Throws Mistake.
Settings parseSettings(std::string_view text, const std::filesystem::path& file,
                       const std::vector<std::string>& zones,
                       const std::vector<std::string>& languages = {"en"},
                       const std::vector<RuleKey>& ruleKeys = {});

/// HOST:PORT, with an IPv6 address in brackets.
std::optional<Endpoint> parseEndpoint(std::string_view text);

/// Empty unless it has a scheme and a host, and neither a login nor white space.
std::optional<Url> parseUrl(std::string_view text);
bool isLoopback(std::string_view host);

/// Whether the text can name a user or a resource. It becomes part of URLs.
bool isValidName(std::string_view text);
bool isValidAddress(std::string_view text);

/// " Did you mean ...?" for the closest of the known words, if one is close; else empty.
std::string suggestionFor(std::string_view word, const std::vector<std::string>& known);

}  // namespace caviar::config
