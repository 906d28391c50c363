#pragma once

#include "bridge/booking/session.h"
#include "bridge/connectors/upstream/mirroring.h"
#include "bridge/connectors/upstream/upstream.h"
#include "bridge/store/exchange/mirror.h"

namespace caviar::remote {

/// Updates one user's bookings to match their events on the upstream, and writes the answers into
/// those events. A booking is freed only when the upstream confirms that its event is gone. Each
/// call may throw net::Failure; the next call finds whatever was left undone.
class Reconciler {
public:
    Reconciler(Upstream& upstream, service::Session& session, DavClient client,
               store::UpstreamLogin login)
        : upstream_(upstream),
          session_(session),
          client_(std::move(client)),
          login_(std::move(login)) {}

    void reconcileHome();
    /// Like `reconcileHome`, but only if the calendar that contains the path has changed.
    void reconcileAround(const std::string& path);
    /// Reconciles one object. The caller must hold the path's lock (Session::takeTurn).
    void settle(const std::string& path);
    /// Calls `settle` for each object, holding its lock.
    void settleEach(const std::vector<store::Remote>& remotes);
    /// Makes the pending second change of ETags (see `unsettle`), now that the user has read
    /// `path`.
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
    /// Reads the database and releases the snapshot, which must not be held while waiting for the
    /// upstream.
    template <class Look>
    auto look(const Look& at);

    Upstream& upstream_;
    service::Session& session_;
    DavClient client_;
    store::UpstreamLogin login_;
};

/// Reconciles each user whose login is remembered, or all users if the site has its own account on
/// the upstream. Throws net::Failure if the upstream is down.
void reconcileEveryone(Upstream& upstream, service::Session& session, const std::stop_token& stop);

}  // namespace caviar::remote
