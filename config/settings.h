#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace caviar::config {

enum class Registration : std::uint8_t { Automatic, Required };
enum class Refusals : std::uint8_t { Auto, Status, Slip };
enum class Audience : std::uint8_t { Nobody, Resources, Everyone };
enum class FinestRule : std::uint8_t { Daily, Hourly };
enum class Kind : std::uint8_t { Conference, Dining, Hotel, Transport, Reception };

struct Site {
    std::string name = "caviar";
    std::string timezone;
    std::vector<std::string> domains;  ///< In lower case.
    Registration registration = Registration::Automatic;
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

struct Resource {
    std::string id;
    Kind kind = Kind::Conference;
    std::string name;
    std::string email;  ///< In lower case.
    int seats = 0;      ///< 0 if it is not given.
    std::vector<std::string> equipment;
    std::vector<std::string> managers;
};

/// A checked caviar.toml. Its paths are resolved against the file's folder.
struct Settings {
    std::filesystem::path file;
    Site site;
    Server server;
    std::filesystem::path database;
    Limits limits;
    std::vector<Resource> resources;
};

/// A mistake in the configuration or on the command line: the file, the line, the likely intention.
class Mistake : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// `text` is the content of `file`, in UTF-8; `zones` are the known zone names. Throws Mistake.
Settings parseSettings(std::string_view text, const std::filesystem::path& file,
                       const std::vector<std::string>& zones);

/// HOST:PORT, with an IPv6 address in brackets.
std::optional<Endpoint> parseEndpoint(std::string_view text);

/// Whether the text can name a user or a resource. It becomes part of URLs.
bool isValidName(std::string_view text);
bool isValidAddress(std::string_view text);

/// " Did you mean ...?" for the closest of the known words, if one is close; else empty.
std::string suggestionFor(std::string_view word, const std::vector<std::string>& known);

}  // namespace caviar::config
