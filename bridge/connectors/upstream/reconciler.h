#pragma once

#include "bridge/booking/session.h"
#include "bridge/connectors/upstream/mirroring.h"
#include "bridge/connectors/upstream/upstream.h"

namespace caviar::remote {

/// Brings one user's bookings into line with their events on the upstream, and writes the answers
/// into those. Only the upstream's word that an event is gone frees anything. Each call throws
/// net::Failure, and what was left undone is found again by the next.
class Reconciler {
public:
    Reconciler(Upstream& upstream, service::Session& session, DavClient client,
               store::UpstreamLogin login)
        : upstream_(upstream),
          session_(session),
          client_(std::move(client)),
          login_(std::move(login)) {}

    void reconcileHome();
    /// The same, if the calendar that the path is in has changed.
    void reconcileAround(const std::string& path);
    /// One object. The caller has its turn.
    void settle(const std::string& path);
    /// The same for each, in its turn.
    void settleEach(const std::vector<store::Remote>& remotes);
    /// Changes the ETags that are due to change once more, now that the user has read `path`.
    void bumpEtagsAround(const std::string& path);

private:
    /// What differs from what was last seen.
    struct Survey {
        std::vector<store::Remote> changed;  ///< With the UIDs that they have now.
        std::vector<store::Remote> missing;
        std::map<std::string, std::string> versions;
    };

    void survey(const std::string& calendar, Survey& found);
    void sort(const std::vector<Member>& objects, Survey& found);
    void bumpEtag(const std::string& path);
    caldav::Response put(const std::string& path, const std::string& etag, std::string text) const;
    /// No snapshot may be held while the upstream takes its time.
    template <class Look>
    auto look(const Look& at);

    Upstream& upstream_;
    service::Session& session_;
    DavClient client_;
    store::UpstreamLogin login_;
};

/// For everyone whose login is at hand, or for all if the site has an account of its own there.
/// Throws net::Failure if the upstream is down.
void reconcileEveryone(Upstream& upstream, service::Session& session, const std::stop_token& stop);

}  // namespace caviar::remote
