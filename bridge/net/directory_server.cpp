#include "bridge/net/directory_server.h"

#include <fmt/core.h>
#include <ldap.h>

#include <array>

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

}  // namespace

void DirectoryServer::Closer::operator()(ldap* handle) const {
    ldap_unbind_ext(handle, nullptr, nullptr);
}

DirectoryServer::DirectoryServer(const config::Ldap& settings) : settings_(settings) {
    const config::Url& url = settings.account.url;
    LDAP* handle = nullptr;
    const int result = ldap_initialize(
        &handle, ((url.scheme == "ldaps" ? "ldaps://" : "ldap://") + url.host + url.port).c_str());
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
    if (url.scheme == "ldap+starttls") require(ldap_start_tls_s(handle, nullptr, nullptr));
    if (!settings.account.user.empty()) {
        require(bind(settings.account.user, reveal(settings.account.password)));
    }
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
    berval credentials{password.size(), password.data()};
    return ldap_sasl_bind_s(handle_.get(), dn.c_str(), LDAP_SASL_SIMPLE, &credentials, nullptr,
                            nullptr, nullptr);
}

std::vector<DirectoryEntry> DirectoryServer::search(const std::string& base, int scope,
                                                    const std::string& filter) {
    std::array<std::string, 6> names{"sAMAccountName", "uid", "mail",
                                     "displayName",    "cn",  "userAccountControl"};
    std::array<char*, names.size() + 1> attributes{};
    for (std::size_t i = 0; i < names.size(); ++i) attributes.at(i) = names.at(i).data();
    LDAP* handle = handle_.get();
    LDAPMessage* answer = nullptr;
    const int result =
        ldap_search_ext_s(handle, base.c_str(), scope, filter.c_str(), attributes.data(), 0,
                          nullptr, nullptr, nullptr, 2, &answer);
    const std::unique_ptr<LDAPMessage, int (*)(LDAPMessage*)> owned(answer, ldap_msgfree);
    if (result != LDAP_SIZELIMIT_EXCEEDED) require(result);
    std::vector<DirectoryEntry> found;
    for (LDAPMessage* each = ldap_first_entry(handle, answer); each != nullptr;
         each = ldap_next_entry(handle, each)) {
        const std::unique_ptr<char, void (*)(void*)> dn(ldap_get_dn(handle, each), ldap_memfree);
        found.push_back({dn ? dn.get() : "", valueOf(handle, each, {"sAMAccountName", "uid"}),
                         valueOf(handle, each, {"mail"}),
                         valueOf(handle, each, {"displayName", "cn"}), isDisabled(handle, each)});
    }
    return found;
}

void DirectoryServer::probe() {
    requireAnybody();
    for (const auto& [role, group] : settings_.groups) {
        search(group, LDAP_SCOPE_BASE, "(objectClass=*)");
    }
}

void DirectoryServer::requireAnybody() {
    if (search(settings_.base, LDAP_SCOPE_SUBTREE, settings_.filter).empty()) throw NobodyListed();
}

std::optional<DirectoryEntry> DirectoryServer::entryOf(const std::string& login) {
    const std::string named = fmt::format(
        "(|(sAMAccountName={0})(userPrincipalName={0})(uid={0})(mail={0}))", escaped(login));
    std::vector<DirectoryEntry> found =
        search(settings_.base, LDAP_SCOPE_SUBTREE, "(&" + settings_.filter + named + ')');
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
        if (!search(group, LDAP_SCOPE_BASE, member).empty()) entry.roles.push_back(role);
    }
    return found;
}

bool DirectoryServer::accepts(const DirectoryEntry& entry, const std::string& password) {
    const int result = bind(entry.dn, password);
    if (result != LDAP_INVALID_CREDENTIALS) require(result);
    return result == LDAP_SUCCESS;
}

}  // namespace caviar::net
