#pragma once

#include "bridge/dav/user_view.h"
#include "caldav/backend/readers.h"

namespace caviar::service {

class DavPrincipals final : public caldav::PrincipalReader {
public:
    explicit DavPrincipals(UserView& view);

    const caldav::Principal& user() const override { return principal_; }
    std::optional<caldav::Principal> principal(const std::string& name) override;
    std::optional<caldav::Principal> principalAt(std::string_view address) override;
    std::string siteId() override;
    std::vector<caldav::Principal> directory() override;
    std::vector<std::string> homes() override;
    std::vector<std::string> proxiesOf(const std::string& owner, caldav::Proxy level) override;
    std::vector<std::string> proxyFor(caldav::Proxy level) override;

private:
    UserView& view_;
    caldav::Principal principal_;
    std::string siteId_;  ///< Once it has been read.
};

}  // namespace caviar::service
