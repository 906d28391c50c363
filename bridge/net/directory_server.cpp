#include "bridge/net/directory_server.h"

#include <fmt/core.h>
#include <ldap.h>
#include <sys/socket.h>

#include <array>
#include <chrono>

#include "bridge/net/web.h"
#include "mapping/ical/text.h"

namespace caviar::net {
namespace {

constexpr timeval patience{10, 0};

/// RFC 4515, 3.
std::string escaped(std::string_view text) {
    std::string out;
    for (const char c : text) out += fmt::format("\\{:02x}", static_cast<unsigned char>(c));
    return out;
}

/// The first value of the first of these that the entry has.
std::string valueOf(LDAP* handle, LDAPMessage* entry,
                    std::initializer_list<const char*> attributes) {
    for (const char* each : attributes) {
        const std::unique_ptr<berval*, void (*)(berval**)> values(
            ldap_get_values_len(handle, entry, each), ldap_value_free_len);
        if (values && *values != nullptr) return {(*values)->bv_val, (*values)->bv_len};
    }
    return "";
}

/// In Active Directory, that is how people usually leave.
bool isDisabled(LDAP* handle, LDAPMessage* entry) {
    constexpr std::int64_t accountDisable = 2;
    const std::string flags = valueOf(handle, entry, {"userAccountControl"});
    return (ical::toInteger(flags).value_or(0) & accountDisable) != 0;
}

/// Active Directory counts 100 ns from 1601, and has 0 or the largest number for never. RFC 2307
/// counts days from 1970.
bool hasExpired(LDAP* handle, LDAPMessage* entry) {
    constexpr std::int64_t secondsFrom1601To1970 = 11'644'473'600;
    const std::int64_t now = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now());
    const std::int64_t ticks =
        ical::toInteger(valueOf(handle, entry, {"accountExpires"})).value_or(0);
    const std::int64_t days = ical::toInteger(valueOf(handle, entry, {"shadowExpire"})).value_or(0);
    return (ticks > 0 && ticks / 10'000'000 - secondsFrom1601To1970 <= now) ||
           (days > 0 && days <= now / 86'400);
}

}  // namespace

void DirectoryServer::Closer::operator()(ldap* handle) const {
    ldap_unbind_ext(handle, nullptr, nullptr);
}

DirectoryServer::DirectoryServer(const config::Ldap& settings) : settings_(settings) {
    const config::Url& url = settings.account.url;
    LDAP* handle = nullptr;
    const std::string port = url.port.empty() && url.scheme == "ldaps" ? ":636" : url.port;
    const int result = ldap_initialize(&handle, ("ldap://" + url.host + port).c_str());
    handle_.reset(handle);
    require(result);
    const auto set = [&](int option, int value) {
        require(ldap_set_option(handle, option, &value));
    };
    set(LDAP_OPT_PROTOCOL_VERSION, LDAP_VERSION3);
    require(ldap_set_option(handle, LDAP_OPT_REFERRALS, LDAP_OPT_OFF));
    for (const int each : {LDAP_OPT_NETWORK_TIMEOUT, LDAP_OPT_TIMEOUT}) {
        require(ldap_set_option(handle, each, &patience));
    }
    set(LDAP_OPT_X_TLS_REQUIRE_CERT, LDAP_OPT_X_TLS_DEMAND);
    if (url.scheme != "ldap") {
        require(ldap_set_option(handle, LDAP_OPT_X_TLS_CACERTFILE, settings.caFile.c_str()));
        set(LDAP_OPT_X_TLS_NEWCTX, 0);
    }
    connect();
    if (!settings.account.user.empty()) {
        require(bind(settings.account.user, reveal(settings.account.password)));
    }
}

/// libldap keeps to its time-out in a TLS handshake only with LDAP_OPT_CONNECT_ASYNC, and otherwise
/// spins. But with that option it tries only a host's first address, and blocks on a server that
/// stops half-way. So the option is set after connecting, and the socket gets time-outs of its own.
void DirectoryServer::connect() {
    LDAP* handle = handle_.get();
    require(ldap_connect(handle));
    int descriptor = -1;
    require(ldap_get_option(handle, LDAP_OPT_DESC, &descriptor));
    for (const int each : {SO_RCVTIMEO, SO_SNDTIMEO}) {
        if (::setsockopt(descriptor, SOL_SOCKET, each, &patience, sizeof patience) != 0) {
            require(LDAP_LOCAL_ERROR);
        }
    }
    const std::string& scheme = settings_.account.url.scheme;
    if (scheme == "ldap") return;
    require(ldap_set_option(handle, LDAP_OPT_CONNECT_ASYNC, LDAP_OPT_ON));
    require(scheme == "ldaps" ? ldap_install_tls(handle)
                              : ldap_start_tls_s(handle, nullptr, nullptr));
}

void DirectoryServer::require(int result) const {
    if (result != LDAP_SUCCESS) {
        throw Failure(fmt::format("The directory at {} cannot be asked: {}.",
                                  settings_.account.url.host, ldap_err2string(result)));
    }
}

/// With an empty password a bind is anonymous, and succeeds (RFC 4513, 5.1.2).
int DirectoryServer::bind(const std::string& dn, std::string password) {
    if (password.empty() || password.find('\0') != std::string::npos) {
        return LDAP_INVALID_CREDENTIALS;
    }
    if (settings_.account.url.scheme != "ldap" && ldap_tls_inplace(handle_.get()) == 0) {
        return LDAP_SERVER_DOWN;  // libldap would connect again, in clear.
    }
    berval credentials{password.size(), password.data()};
    return ldap_sasl_bind_s(handle_.get(), dn.c_str(), LDAP_SASL_SIMPLE, &credentials, nullptr,
                            nullptr, nullptr);
}

std::optional<std::vector<DirectoryEntry>> DirectoryServer::search(const std::string& base,
                                                                   int scope,
                                                                   const std::string& filter) {
    std::array<std::string, 8> names{"sAMAccountName", "uid",         "mail",
                                     "displayName",    "cn",          "userAccountControl",
                                     "accountExpires", "shadowExpire"};
    std::array<char*, names.size() + 1> attributes{};
    for (std::size_t i = 0; i < names.size(); ++i) attributes.at(i) = names.at(i).data();
    LDAP* handle = handle_.get();
    LDAPMessage* answer = nullptr;
    const int result =
        ldap_search_ext_s(handle, base.c_str(), scope, filter.c_str(), attributes.data(), 0,
                          nullptr, nullptr, nullptr, 2, &answer);
    const std::unique_ptr<LDAPMessage, int (*)(LDAPMessage*)> owned(answer, ldap_msgfree);
    if (result == LDAP_NO_SUCH_OBJECT || result == LDAP_REFERRAL ||
        result == LDAP_INVALID_DN_SYNTAX) {
        return {};
    }
    if (result != LDAP_SIZELIMIT_EXCEEDED) require(result);
    std::vector<DirectoryEntry> found;
    for (LDAPMessage* each = ldap_first_entry(handle, answer); each != nullptr;
         each = ldap_next_entry(handle, each)) {
        const std::unique_ptr<char, void (*)(void*)> dn(ldap_get_dn(handle, each), ldap_memfree);
        found.push_back({dn ? dn.get() : "", valueOf(handle, each, {"sAMAccountName", "uid"}),
                         valueOf(handle, each, {"mail"}),
                         valueOf(handle, each, {"displayName", "cn"}),
                         isDisabled(handle, each) || hasExpired(handle, each)});
    }
    return found;
}

bool DirectoryServer::findsAny(const std::string& base, int scope, const std::string& filter) {
    const std::optional<std::vector<DirectoryEntry>> found = search(base, scope, filter);
    return found && !found->empty();
}

void DirectoryServer::probe() {
    requireAnybody();
    requireGroups();
}

void DirectoryServer::requireGroups() {
    for (const auto& [role, group] : settings_.groups) {
        if (findsAny(group, LDAP_SCOPE_BASE, "(objectClass=*)")) continue;
        throw Failure(fmt::format(
            "The directory has no group {}, so it gives nobody that role. Correct {}_group under "
            "[ldap].",
            group, role));
    }
}

void DirectoryServer::requireAnybody() {
    if (!findsAny(settings_.base, LDAP_SCOPE_SUBTREE, settings_.filter)) throw NobodyListed();
}

std::optional<DirectoryEntry> DirectoryServer::entryOf(const std::string& login) {
    const std::string named = fmt::format(
        "(|(sAMAccountName={0})(userPrincipalName={0})(uid={0})(mail={0}))", escaped(login));
    std::vector<DirectoryEntry> found =
        search(settings_.base, LDAP_SCOPE_SUBTREE, "(&" + settings_.filter + named + ')')
            .value_or(std::vector<DirectoryEntry>());
    if (found.empty()) requireAnybody();
    if (found.size() != 1 || found.front().dn.empty() || found.front().isDisabled) return {};
    return std::move(found.front());
}

std::optional<DirectoryEntry> DirectoryServer::find(const std::string& login) {
    std::optional<DirectoryEntry> found = entryOf(login);
    if (!found) return {};
    DirectoryEntry& entry = *found;
    const std::string member = fmt::format("(|(member={0})(uniqueMember={0})(memberUid={1}))",
                                           escaped(entry.dn), escaped(entry.name));
    for (const auto& [role, group] : settings_.groups) {
        if (findsAny(group, LDAP_SCOPE_BASE, member)) entry.roles.push_back(role);
    }
    return found;
}

bool DirectoryServer::accepts(const DirectoryEntry& entry, const std::string& password) {
    const int result = bind(entry.dn, password);
    if (result != LDAP_INVALID_CREDENTIALS) require(result);
    return result == LDAP_SUCCESS;
}

}  // namespace caviar::net
