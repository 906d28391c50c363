#include "bridge/auth/departures.h"

#include "bridge/auth/company_accounts.h"

namespace caviar::auth {

bool Departures::hasLeft(service::Session& session, const store::User& user) {
    const config::Settings& settings = session.config().settings();
    if (!user.isActive() || !isCompanyAccount(user, settings)) return false;
    if (backoff_.isActive()) return false;
    const Clock::time_point began = Clock::now();
    try {
        if (isListed(settings.ldap.value(), user.name)) return false;
    } catch (const net::NobodyListed&) {
        throw;
    } catch (const net::Failure&) {
        backoff_.start(10 * (Clock::now() - began));  // The recheck logs why.
        return false;
    }
    putOut(session, user);
    return true;
}

bool Departures::isListed(const config::Ldap& settings, const std::string& name) {
    const auto ask = [&](net::DirectoryServer directory) {
        const bool listed = directory.has(name);
        const std::lock_guard lock(mutex_);
        idle_.emplace_back(std::move(directory), Clock::now());
        return listed;
    };
    if (std::optional<net::DirectoryServer> idle = takeIdle(settings)) {
        try {
            return ask(std::move(*idle));
        } catch (const net::Failure&) {
            return ask(net::DirectoryServer(settings));  // It may only have hung up meanwhile.
        }
    }
    return ask(net::DirectoryServer(settings));
}

/// A firewall may silently drop a connection that has been idle for long.
std::optional<net::DirectoryServer> Departures::takeIdle(const config::Ldap& settings) {
    const std::lock_guard lock(mutex_);
    std::erase_if(idle_, [&](const auto& each) {
        return each.second + std::chrono::minutes(1) < Clock::now() ||
               each.first.settings() != settings;
    });
    if (idle_.empty()) return {};
    net::DirectoryServer directory = std::move(idle_.back().first);
    idle_.pop_back();
    return directory;
}

}  // namespace caviar::auth
