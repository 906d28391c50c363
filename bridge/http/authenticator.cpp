#include "bridge/http/authenticator.h"

#include <fmt/format.h>
#include <openssl/evp.h>

#include "bridge/auth/company_accounts.h"
#include "bridge/auth/passwords.h"
#include "bridge/base/log.h"
#include "bridge/connectors/upstream/identity.h"
#include "bridge/http/origin.h"
#include "bridge/net/web.h"
#include "bridge/store/people/app_passwords.h"
#include "config/user_names.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::http {
namespace {

using auth::Attempt;
using auth::Verdict;
using caldav::Response;

/// How long a password that the upstream has accepted lets someone in while it is down.
constexpr ical::Days rememberedFor{30};

Response tooManyGuesses() {
    return caldav::textResponse(429, "Too many wrong passwords. Wait a moment, and try again.")
        .with("Retry-After", "30");
}

[[noreturn]] void failAsUnasked(const net::Failure& failure) {
    log::warn(failure.what());
    service::fail(service::Error::Unavailable,
                  "The company's directory cannot be asked about your login. Try again later.");
}

/// Empty if it is none.
std::string fromBase64(std::string text) {
    text.resize((text.size() + 3) / 4 * 4, '=');
    std::string bytes(text.size(), '\0');
    const int length = EVP_DecodeBlock(reinterpret_cast<unsigned char*>(bytes.data()),
                                       reinterpret_cast<const unsigned char*>(text.data()),
                                       static_cast<int>(text.size()));
    bytes.resize(length < 0 ? 0 : std::min(text.find('='), text.size()) * 3 / 4);
    return bytes;
}

/// Some clients send Latin-1 whatever the challenge says.
Attempt attemptOf(const std::string& name, const std::string& password) {
    const auto decoded = [](const std::string& text) {
        return ical::isUtf8(text) ? text : ical::decodeLine(text);
    };
    return {"", config::storedLogin(decoded(name)), decoded(password), ""};
}

std::optional<Attempt> credentialsIn(const caldav::Request& request) {
    const std::string header = request.header("Authorization").value_or("");
    if (!ical::sameLetters(header.substr(0, 6), "Basic ")) return {};
    const std::string sent =
        fromBase64(std::string(ical::trim(std::string_view(header).substr(6))));
    const std::size_t colon = sent.find(':');
    if (colon == std::string::npos) return {};
    return attemptOf(sent.substr(0, colon), sent.substr(colon + 1));
}

/// Whom a name stands for; a user without a name if there is none. It proves nothing.
Caller callerNamed(const service::Transaction& tx, const std::string& name) {
    const std::optional<store::UpstreamLogin> login =
        tx.config.settings().upstream ? store::Mirror(tx.database).login(name) : std::nullopt;
    if (login) return {tx.users.named(login->user).value_or(store::User{}), *login};
    return {auth::accountKnownAs(tx, name).value_or(store::User{})};
}

/// Throws service::Failure if they may have no account.
std::string enrol(service::Session& session, const service::Identity& identity,
                  store::UpstreamLogin login) {
    return session.writeUnguarded([&](service::Transaction& tx) {
        auto account = accountFor(tx, identity);
        if (auto* error = std::get_if<service::Error>(&account)) throw service::Failure(*error);
        login.user = std::get<store::User>(account).name;
        login.principal = identity.principal;
        login.home = identity.home;
        login.addresses = fmt::to_string(fmt::join(identity.addresses, "\n"));
        login.verified = mapping::tickOf(tx.now);
        store::Mirror(tx.database).save(login);
        return login.user;
    });
}

}  // namespace

Response Authenticator::challenge(std::string why) {
    return caldav::textResponse(401, std::move(why))
        .with("WWW-Authenticate", R"(Basic realm="caviar", charset="UTF-8")");
}

Authenticator::Authentication Authenticator::authenticate(const Call& call,
                                                          service::Session& session) {
    const std::optional<Attempt> attempt = credentialsIn(call.request);
    if (!attempt) return challenge("Log in with your name and password.");
    Caller caller = callerNamed(session.read(), attempt->name);
    if (!session.config().settings().upstream &&
        store::AppPasswords(session.read().database).accepts(caller.user.name, attempt->password) &&
        isStillListed(caller.user, session)) {
        return caller;
    }
    caller.credentials = {{"Authorization", call.request.header("Authorization").value_or("")}};
    return check(*attempt, std::move(caller), call, session);
}

Authenticator::Authentication Authenticator::authenticate(const std::string& name,
                                                          const std::string& password,
                                                          const Call& call,
                                                          service::Session& session) {
    const Attempt attempt = attemptOf(name, password);
    Caller caller = callerNamed(session.read(), attempt.name);
    caller.credentials = net::basicLogin({{}, name, {password, {}}});
    return check(attempt, std::move(caller), call, session);
}

Authenticator::Authentication Authenticator::check(Attempt attempt, Caller caller, const Call& call,
                                                   service::Session& session) {
    if (attempt.password.empty()) return challenge("Log in with your name and password.");
    const config::Settings& settings = session.config().settings();
    const bool company = auth::isCompanyAccount(caller.user, settings);
    attempt.client = clientOf(call, settings.server);
    // The upstream may slow down guessing by address, and must not take the site for the guesser.
    if (settings.upstream) caller.credentials.emplace_back("X-Forwarded-For", attempt.client);
    attempt.storedHash = caller.user.passwordHash;
    attempt.lapses = settings.upstream || company;

    std::optional<Verdict> verdict = logins_.recall(attempt, Clock::now());
    if (verdict == Verdict::Accepted && !isStillListed(caller.user, session)) {
        verdict = Verdict::Rejected;
    }
    if (!verdict && call.pool == PoolName::None) {
        return Defer{logins_.takeTurn(attempt, Clock::now()),
                     attempt.lapses ? PoolName::RemoteLogins : PoolName::Passwords};
    }
    if (!verdict) {
        session.rest();
        if (settings.upstream) {
            verdict = verifyUpstream(attempt, caller, session);
        } else {
            verdict = company ? verifyInDirectory(attempt, caller, session)
                              : logins_.verify(attempt, Clock::now());
        }
        // What was typed for a name may be a password, so an unknown one is not logged.
        if (verdict != Verdict::Accepted) {
            log::warn(fmt::format("Failed login from {} as {}", attempt.client,
                                  caller.user.name.empty() ? "an unknown user" : caller.user.name));
        }
    }
    if (verdict == Verdict::Throttled) return tooManyGuesses();
    if (verdict == Verdict::Rejected || !caller.user.isActive()) {
        return challenge("The name or the password is wrong.");
    }
    return caller;
}

bool Authenticator::hasLeft(const store::User& user, service::Session& session) {
    try {
        return departures_.hasLeft(session, user);
    } catch (const net::NobodyListed&) {
        return true;  // The login form then says why.
    }
}

bool Authenticator::isStillListed(const store::User& user, service::Session& session) {
    try {
        return !departures_.hasLeft(session, user);
    } catch (const net::NobodyListed& failure) {
        failAsUnasked(failure);
    }
}

Verdict Authenticator::verifyInDirectory(Attempt attempt, Caller& caller,
                                         service::Session& session) {
    try {
        const std::optional<store::User> user =
            auth::logInByDirectory(session, attempt.name, attempt.password);
        if (user) caller.user = *user;
        attempt.storedHash = caller.user.passwordHash;
        return logins_.conclude(attempt, user.has_value(), Clock::now());
    } catch (const net::Failure& failure) {
        failAsUnasked(failure);
    }
}

/// While the upstream is down, a password that is not known here may still be right. So it gets no
/// 401, on which a client would ask its user for another.
Verdict Authenticator::verifyUpstream(Attempt attempt, Caller& caller, service::Session& session) {
    const bool recent = session.now() < mapping::instantOf(caller.login.verified) + rememberedFor;
    const bool remembered = caller.user.isActive() && recent &&
                            auth::verifyPassword(attempt.password, caller.login.passwordHash);
    const bool own = auth::verifyPassword(attempt.password, caller.user.passwordHash);
    const config::Upstream& settings = session.config().settings().upstream.value();
    const caldav::Headers credentials = caller.credentials;
    bool vouchedFor = remembered;
    try {
        vouchedFor = ask(remembered || own ? upstream_.hastyClient(settings, credentials)
                                           : upstream_.client(settings, credentials),
                         attempt, remembered, caller, session);
    } catch (const net::Failure&) {
        if (!remembered && !own) {
            logins_.countFailure(attempt, Clock::now());
            throw;
        }
    }
    attempt.storedHash = caller.user.passwordHash;
    return logins_.conclude(attempt, vouchedFor || own, Clock::now());
}

bool Authenticator::ask(const remote::DavClient& client, const Attempt& attempt, bool remembered,
                        Caller& caller, service::Session& session) {
    const std::optional<service::Identity> identity = remote::identify(client);
    store::UpstreamLogin login = caller.login;
    login.login = attempt.name;
    if (!identity) {
        login.passwordHash.clear();
        if (remembered) {
            session.writeUnguarded(
                [&](service::Transaction& tx) { store::Mirror(tx.database).save(login); });
        }
        return false;
    }
    if (!remembered) login.passwordHash = auth::hashPassword(attempt.password);
    const std::string user = enrol(session, *identity, std::move(login));
    upstream_.entrust(session.config().settings().upstream.value(), user, client.login());
    caller = callerNamed(session.read(), attempt.name);
    caller.credentials = client.login();
    return true;
}

bool Authenticator::introduce(Caller& caller, const Call& call, service::Session& session) {
    session.rest();
    return ask(upstream_.client(session.config().settings().upstream.value(), caller.credentials),
               credentialsIn(call.request).value(), false, caller, session);
}

}  // namespace caviar::http
