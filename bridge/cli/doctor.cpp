#include <fmt/core.h>
#include <unistd.h>

#include "bridge/cli/connect/room_checks.h"
#include "bridge/cli/open_site.h"
#include "bridge/connectors/mail/imap.h"
#include "bridge/connectors/mail/smtp.h"
#include "bridge/http/transport.h"
#include "bridge/net/directory_server.h"
#include "bridge/net/web.h"
#include "bridge/site/people/accounts.h"
#include "bridge/store/exchange/mail_queue.h"
#include "bridge/store/schema.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

/// Describes the free disk space. Throws if there is too little, or the database is not writable.
std::string roomFor(const fs::path& database) {
    const fs::path file = fs::absolute(database);
    for (const fs::path& each : {file.parent_path(), file}) {
        if (::access(each.c_str(), W_OK) != 0 && (each != file || errno != ENOENT)) {
            throw std::runtime_error(each.string() + ": " + std::generic_category().message(errno) +
                                     '.');
        }
    }
    const std::uintmax_t free = fs::space(file.parent_path()).available / 1'000'000;
    if (free < 100) throw std::runtime_error(fmt::format("Its disk has only {} MB free.", free));
    return fmt::format("{} MB free", free);
}

/// Each check returns a description if all is well, and throws if it finds a problem.
class Doctor {
public:
    explicit Doctor(const Arguments& arguments) : arguments_(arguments) {}

    Status run() {
        if (!check("configuration", &Doctor::configuration,
                   "Correct that line. Nothing else can be checked until then.")) {
            return WrongUsage;
        }
        const config::Settings& site = settings();
        check("certificate", &Doctor::certificate,
              "Put a current certificate and its key where [server] names them, and reload with "
              "SIGHUP.");
        check("zone data", &Doctor::zoneData,
              "Upgrade the package tzdata, and restart the server.");
        const bool stored =
            check("database", &Doctor::database,
                  site.storage.isPostgres()
                      ? "Check url and password under [storage], and that PostgreSQL runs and its "
                        "user owns the database."
                      : "Run commands as the server's user, and keep its disk free. "
                        "\"caviar restore\" replaces a damaged file.");
        if (stored) {
            check("users", &Doctor::users,
                  "Run \"caviar user add NAME --email ADDRESS --role admin\".");
        }
        if (stored && site.mail) {
            check("mail", &Doctor::mail,
                  "Check [mail]. \"caviar mail queue\" says what waits, and \"caviar mail test\" "
                  "sends a message.");
        }
        if (stored && site.mail && site.mail->imap) {
            check("mailbox", &Doctor::mailbox,
                  "Check imap under [mail]. Open a message that is set aside in a mail program, "
                  "tell its sender, and take it out of the mailbox.");
        }
        if (stored) checkRooms();
        if (site.ldap) {
            check("directory", &Doctor::directory,
                  "Check url, user, password, base, filter and the groups under [ldap].");
        }
        const bool running = check(
            "discovery", &Doctor::discovery,
            "Start the server. Behind a proxy, set public_url, and pass /.well-known/caldav and "
            "PROPFIND on.");
        if (running) {
            check("server", &Doctor::health,
                  "Reload it with SIGHUP, or restart it. Its log says what it is waiting for.");
        }
        return failed_ ? Refused : Done;
    }

private:
    bool check(std::string_view name, std::string (Doctor::*look)(), std::string_view remedy) {
        try {
            fmt::print("ok      {}: {}\n", name, (this->*look)());
            return true;
        } catch (const std::exception& error) {
            fail(name, error.what(), remedy);
            return false;
        }
    }

    void fail(std::string_view name, std::string_view problem, std::string_view remedy) {
        fmt::print("FAILED  {}: {}\n        {}\n", name, mapping::printable(problem), remedy);
        failed_ = true;
    }

    void checkRooms() {
        for (const RoomCheck& each : checkConnectedRooms(*site_)) {
            if (each.remedy.empty()) {
                fmt::print("ok      room {}: {}\n", each.room, each.finding);
            } else {
                fail("room " + each.room, each.finding, each.remedy);
            }
            for (const std::string& clash : each.clashes) fmt::print("        Clash: {}\n", clash);
        }
    }

    const config::Settings& settings() const { return config_->settings(); }

    std::string configuration() {
        config_ = std::make_unique<service::SiteConfig>(loadSettings(configFile(arguments_)));
        return fmt::format("{}, with {}", settings().file.string(),
                           mapping::counted(std::ssize(settings().resources), "resource"));
    }

    std::string certificate() {
        const config::Server& server = settings().server;
        if (!server.hasTls() && !server.behindProxy && !config::isLoopback(server.listen.host)) {
            throw std::runtime_error("There is none, and the server is to listen beyond loopback.");
        }
        if (!server.hasTls()) return "none is needed here";
        const http::TlsContext tls(server.tlsCertificate, server.tlsKey);
        const int days = tls.daysLeft();
        if (days < 14) {
            throw std::runtime_error(
                days < 0 ? "It has expired."
                         : fmt::format("It expires in {}.", mapping::counted(days, "day")));
        }
        const std::optional<config::Url> url =
            server.behindProxy ? std::nullopt : config::parseUrl(server.publicUrl);
        if (url && !tls.isFor(url->host)) {
            throw std::runtime_error("It is not for " + url->host + '.');
        }
        return fmt::format("good for {}", mapping::counted(days, "more day"));
    }

    std::string zoneData() {
        const std::string version = ical::systemZoneVersion();
        const std::optional<std::int64_t> year = ical::toInteger(version.substr(0, 4));
        const std::optional<std::int64_t> now =
            ical::toInteger(ical::toString(service::currentTime()).substr(0, 4));
        if (year && *year + 2 < now) {
            throw std::runtime_error("It is release " + version +
                                     ", and countries have changed their clocks since.");
        }
        return fmt::format("{}, release {}", settings().site.timezone,
                           version.empty() ? "unknown" : version);
    }

    std::string database() {
        const config::Storage& storage = settings().storage;
        const std::string room = storage.isPostgres() ? "" : "; " + roomFor(storage.file);
        site_ = std::make_unique<OpenSite>(settings(), OpenSite::Use::Read);
        const std::vector<std::string> faults = store::faultsIn(site_->session().read().database);
        if (!faults.empty()) throw std::runtime_error(faults.front());
        if (const auto mistake = site_->session().writeUnguarded(mistakeInConfiguration)) {
            throw config::Mistake(*mistake);
        }
        return fmt::format("{}, {}{}", app::nameOf(storage),
                           site_->exists() ? "sound" : "not made yet", room);
    }

    std::string users() {
        const service::Transaction& tx = site_->session().read();
        if (!service::anybodyCanLogIn(tx)) throw std::runtime_error("Nobody can log in.");
        return mapping::counted(std::ssize(tx.users.active()), "account");
    }

    std::string mail() {
        const config::Mail& own = settings().mail.value();
        mail::Smtp(own, {.time = 10s}).probe();
        for (const store::OutgoingMail& each :
             store::MailQueue(site_->session().read().database).all()) {
            const bool mayPass = each.error.empty() || each.error.starts_with('4');  // A 4xx reply.
            if (each.failed || !mayPass ||
                mapping::instantOf(each.queued) + 1h < service::currentTime()) {
                throw std::runtime_error(
                    fmt::format("A mail to {} is not sent. {}", each.to.address, each.error));
            }
        }
        return own.smtp.url.host + " answers";
    }

    std::string mailbox() {
        const std::vector<std::string> setAside =
            mail::Mailbox(site_->store(), site_->config(), {}).probe();
        if (setAside.size() > 1) {
            throw std::runtime_error(
                fmt::format("{} messages are set aside. {}", setAside.size(), setAside.front()));
        }
        if (!setAside.empty()) throw std::runtime_error(setAside.front());
        return "it can be read, and no message is set aside";
    }

    std::string directory() {
        net::DirectoryServer(settings().ldap.value()).probe();
        return settings().ldap.value().account.url.host + " answers";
    }

    net::Bounds boundsForServer() const {
        const config::Server& server = settings().server;
        return {.time = 10s, .caFile = server.publicUrl.empty() ? server.tlsCertificate : ""};
    }

    /// Only the running server knows which configuration it has. A proxy need not pass /healthz on.
    std::string health() {
        const config::Url url = config::parseUrl(config_->publicUrl()).value();
        const caldav::Response answer =
            net::exchange(url, {"GET", url.path + "/healthz"}, boundsForServer());
        if (answer.status == 503) {
            throw std::runtime_error(fmt::format("/healthz answers 503. {}",
                                                 ical::shortened(ical::trim(answer.body), 200)));
        }
        return answer.status == 200
                   ? "it takes changes"
                   : fmt::format("not checked, as /healthz answers {}", answer.status);
    }

    /// Follows the steps of a client that is given only the address (RFC 6764, 6).
    std::string discovery() {
        const config::Url url = config::parseUrl(config_->publicUrl()).value();
        const net::Bounds bounds = boundsForServer();
        const caldav::Response hint =
            net::exchange(url, {"PROPFIND", url.path + "/.well-known/caldav"}, bounds);
        if (hint.status / 100 != 3 || !hint.header("Location").ends_with(url.path + "/dav/")) {
            throw std::runtime_error(
                fmt::format("{}/.well-known/caldav answers {}, and does not lead to /dav/.",
                            url.toString(), hint.status));
        }
        const caldav::Response root = net::exchange(url, {"PROPFIND", url.path + "/dav/"}, bounds);
        if (root.header("WWW-Authenticate").find("caviar") == std::string::npos) {
            throw std::runtime_error(
                fmt::format("{}/dav/ answers {}, and does not ask for a login here.",
                            url.toString(), root.status));
        }
        return "clients find the calendars at " + url.toString() + '/';
    }

    const Arguments& arguments_;
    std::unique_ptr<service::SiteConfig> config_;
    std::unique_ptr<OpenSite> site_;
    bool failed_ = false;
};

}  // namespace

Status doctor(const Arguments& arguments) {
    return Doctor(arguments).run();
}

}  // namespace caviar::cli
