#include <fmt/format.h>
#include <termios.h>
#include <unistd.h>

#include <iostream>

#include "bridge/auth/passwords.h"
#include "bridge/cli/open_site.h"
#include "bridge/site/people/accounts.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/people/app_passwords.h"
#include "config/user_names.h"
#include "mapping/ical/encoding.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

using service::Transaction;
using store::User;

/// Keeps what is typed off the screen. Ctrl-C ends the line, so that the screen is always restored.
class HiddenTyping {
public:
    HiddenTyping() {
        ::tcgetattr(STDIN_FILENO, &before_);
        termios hidden = before_;
        hidden.c_lflag &= ~static_cast<tcflag_t>(ECHO | ISIG);
        hidden.c_cc[VEOL] = before_.c_cc[VINTR];
        ::tcsetattr(STDIN_FILENO, TCSANOW, &hidden);
    }
    HiddenTyping(const HiddenTyping&) = delete;
    HiddenTyping& operator=(const HiddenTyping&) = delete;
    ~HiddenTyping() { ::tcsetattr(STDIN_FILENO, TCSANOW, &before_); }

    std::string ask(std::string_view question) const {
        fmt::print(stderr, "{}", question);
        std::string line;
        for (int c = std::getchar(); c != '\n' && c != EOF; c = std::getchar()) {
            if (c == before_.c_cc[VINTR]) {
                throw std::runtime_error("Interrupted; nothing was changed.");
            }
            line += static_cast<char>(c);
        }
        fmt::print(stderr, "\n");
        return line;
    }

private:
    termios before_{};
};

std::string readPassword(const Arguments& arguments) {
    if (arguments.passwordFromInput) {
        const std::string text =
            ical::narrowed(std::string(std::istreambuf_iterator<char>(std::cin), {}));
        return text.substr(0, text.find_first_of("\r\n"));
    }
    if (::isatty(STDIN_FILENO) == 0) {
        throw config::Mistake(
            "There is no terminal to ask for the password. Use --password-stdin.");
    }
    const HiddenTyping typing;
    std::string password = typing.ask("Password: ");
    if (typing.ask("Again: ") != password) {
        throw std::runtime_error("The passwords differ; nothing was changed.");
    }
    return password;
}

std::string newPasswordHash(const Arguments& arguments) {
    const std::string password = readPassword(arguments);
    if (password.empty()) throw config::Mistake("The password is empty.");
    return auth::hashPassword(ical::isUtf8(password) ? password : ical::decodeLine(password));
}

/// A user has at most one kind of access to another's calendars: reading or writing.
Status setSharing(const Arguments& arguments, bool shared) {
    OpenSite site(arguments, OpenSite::Use::Write);
    const std::string owner = config::storedLogin(arguments.name);
    const std::string proxy = config::storedLogin(arguments.user);
    return report(site.session().write([&](Transaction& tx) -> std::optional<service::Error> {
        if (!tx.users.named(proxy).value_or(User{}).isActive()) return service::noSuchUser(proxy);
        for (const bool writes : {false, true}) {
            std::vector<std::string> proxies = tx.users.proxiesOf(owner, writes);
            std::erase(proxies, proxy);
            if (shared && writes == arguments.writes) proxies.push_back(proxy);
            if (auto error = service::setProxies(tx, owner, writes, proxies)) return error;
        }
        return {};
    }));
}

}  // namespace

Status addUser(const Arguments& arguments) {
    auto read = service::userFrom(arguments.name, arguments.email, arguments.fullName,
                                  arguments.roles, mapping::Words::english());
    if (const auto* error = std::get_if<service::Error>(&read)) {
        throw config::Mistake(error->message);
    }
    User& user = std::get<User>(read);
    OpenSite site(arguments, OpenSite::Use::Write);
    user.passwordHash = newPasswordHash(arguments);
    return report(
        site.session().write([&](Transaction& tx) { return service::addUser(tx, user); }));
}

Status removeUser(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Write);
    const Status status = report(site.session().write([&](Transaction& tx) {
        return service::removeUser(tx, config::storedLogin(arguments.name));
    }));
    if (status == Done) {
        fmt::print(stderr, "{} can no longer log in. Their calendars and bookings are kept.\n",
                   arguments.name);
    }
    return status;
}

Status listUsers(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Read);
    for (const User& user : site.session().read().users.active()) {
        std::vector<std::string_view> own;
        for (const auto& [name, role] : service::roles) {
            if (user.is(role)) own.push_back(name);
        }
        fmt::print("{}\t{}\t{}\t{}\n", user.name, user.email, user.fullName, fmt::join(own, ","));
    }
    return Done;
}

Status changePassword(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Write);
    const std::string hash = newPasswordHash(arguments);
    return report(site.session().write([&](Transaction& tx) {
        return service::setPassword(tx, config::storedLogin(arguments.name), hash);
    }));
}

Status share(const Arguments& arguments) {
    return setSharing(arguments, true);
}

Status unshare(const Arguments& arguments) {
    return setSharing(arguments, false);
}

Status addAppPassword(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Write);
    const auto made = site.session().write([&](Transaction& tx) {
        return service::addAppPassword(tx, config::storedLogin(arguments.name),
                                       ical::decodeLine(arguments.label));
    });
    if (const auto* error = std::get_if<service::Error>(&made)) return report(*error);
    fmt::print("{}\n", std::get<std::string>(made));
    return Done;
}

Status listAppPasswords(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Read);
    const Transaction& tx = site.session().read();
    const std::string name = config::storedLogin(arguments.name);
    if (!tx.users.named(name)) return report(service::noSuchUser(name));
    for (const store::AppPassword& each : store::AppPasswords(tx.database).of(name)) {
        fmt::print("{}\t{}\n", mapping::printable(each.label),
                   mapping::timestamp(each.made, *tx.config.zone()));
    }
    return Done;
}

Status revokeAppPassword(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Write);
    if (site.session().write([&](Transaction& tx) {
            return store::AppPasswords(tx.database)
                .revoke(config::storedLogin(arguments.name), ical::decodeLine(arguments.label));
        })) {
        return Done;
    }
    return report(service::Error{service::Error::NotFound,
                                 arguments.name + " has no app password of that label."});
}

}  // namespace caviar::cli
