#pragma once

#include "bridge/booking/calendar_editor.h"
#include "bridge/booking/session.h"
#include "caldav/backend.h"

namespace caviar::service {

/// The site as CalDAV sees it, for one request of one user.
class DavBackend final : public caldav::Backend {
public:
    DavBackend(Session& session, store::User user, std::string_view userAgent, std::string origin);

    /// After a request that only read: changes the ETags that are due to change once more.
    void settleWhatWasSeen();

    const caldav::Principal& user() const override { return principal_; }
    std::optional<caldav::Principal> principal(const std::string& name) override;
    std::optional<caldav::Principal> principalAt(std::string_view address) override;
    std::string siteId() override;
    std::vector<caldav::Principal> directory() override;
    std::vector<std::string> homes() override;
    caldav::Privileges privilegesInHome(const caldav::Principal& owner) override;

    std::vector<std::string> proxiesOf(const std::string& owner, caldav::Proxy level) override;
    std::vector<std::string> proxyFor(caldav::Proxy level) override;
    Outcome setProxies(caldav::Proxy level, const std::vector<std::string>& members) override;

    std::vector<caldav::Calendar> calendars(const caldav::Principal& owner) override;
    std::optional<caldav::Calendar> calendar(const caldav::Principal& owner,
                                             const std::string& name) override;
    std::string identityOf(const caldav::Calendar& calendar) override;
    std::vector<caldav::StoredProperty> properties(const caldav::Calendar& calendar) override;
    Outcome setProperties(const caldav::Calendar& calendar,
                          const std::vector<caldav::StoredProperty>& changes,
                          const caldav::Conditions& conditions) override;
    Outcome makeCalendar(const caldav::Calendar& calendar,
                         const std::vector<caldav::StoredProperty>& properties) override;
    Outcome removeCalendar(const caldav::Calendar& calendar,
                           const caldav::Conditions& conditions) override;

    std::optional<caldav::Object> object(const caldav::Calendar& calendar,
                                         const std::string& name) override;
    void forEachObject(const caldav::Calendar& calendar,
                       const std::function<void(const caldav::Object&)>& visit) override;
    std::vector<caldav::Candidate> eventsIn(const caldav::Calendar& calendar,
                                            ical::Period range) override;
    std::optional<caldav::Changes> changes(const caldav::Calendar& calendar, std::string_view token,
                                           std::size_t most) override;
    std::string data(const caldav::Calendar& calendar, const caldav::Object& object) override;
    caldav::Changes sideEffects(const caldav::Calendar& calendar,
                                const std::vector<std::string>& fetched) override;

    std::vector<ical::BusyTime> busyTime(const caldav::Calendar& calendar,
                                         ical::Period range) override;
    std::optional<std::vector<ical::BusyTime>> busyTimeOf(const ical::Property& attendee,
                                                          ical::Period range) override;

    std::variant<caldav::Saved, caldav::Error> save(const caldav::Calendar& calendar,
                                                    const std::string& name,
                                                    const ical::Object& object,
                                                    std::string_view sent,
                                                    const caldav::Conditions& conditions) override;
    caldav::Error refuseSave(const caldav::Calendar& calendar, const std::string& name,
                             std::string_view sent, caldav::Error refusal) override;
    Outcome remove(const caldav::Calendar& calendar, const std::string& name,
                   const caldav::Conditions& conditions, bool reply) override;
    std::variant<caldav::Saved, caldav::Error> move(
        const caldav::Calendar& from, const std::string& name, const caldav::Conditions& conditions,
        const caldav::Calendar& to, const std::string& newName, bool overwrite) override;

private:
    const Access& accessTo(const caldav::Principal& owner);
    const store::Calendar& stored(const caldav::Calendar& calendar);
    caldav::Calendar describe(const store::Calendar& calendar, const caldav::Principal& owner);
    /// Into an object whose memory can be used again.
    void describe(const store::Record& record, const Access& access, caldav::Object& object);
    std::vector<caldav::Object> describeAll(const std::vector<store::Record>& records,
                                            const Access& access);
    template <class Change>
    auto write(const Change& change);

    Session& session_;
    store::User user_;
    caldav::Principal principal_;
    bool thunderbird_;
    bool slips_;
    bool notes_;  ///< Whether refusals that cannot be slips are put as DAVx5 needs them.
    bool keepsAnswers_;
    std::string origin_;
    std::string siteId_;  ///< Once it has been read.
    std::map<std::string, Access> access_;
    std::map<std::int64_t, store::Calendar> calendars_;  ///< As this snapshot has them.
    std::set<store::ObjectId> unsettled_;
};

}  // namespace caviar::service
