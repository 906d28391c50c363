#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "caldav/backend.h"

namespace caviar::test {

/// A backend in memory. The user is alice, who has one calendar. Bob's home is not shared with
/// her, and the room oak has no calendar. An ETag or a sync token is the number of a change.
class FakeBackend final : public caldav::Backend,
                          private caldav::PrincipalReader,
                          private caldav::CalendarReader,
                          private caldav::ObjectReader,
                          private caldav::Writer {
public:
    struct Stored {
        caldav::Object object;
        ical::Object content;
    };

    FakeBackend();

    caldav::PrincipalReader& principals() override { return *this; }
    caldav::CalendarReader& calendars() override { return *this; }
    caldav::ObjectReader& objects() override { return *this; }
    caldav::Writer& writer() override { return *this; }

    std::map<std::string, Stored> stored;  ///< By name.
    std::optional<caldav::Error> refusal;  ///< If it is set, no object is saved or removed.
    std::vector<std::string> refusedSaves;
    std::vector<std::string> declined;  ///< What was removed with a reply.

private:
    const caldav::Principal& user() const override { return principals_.front(); }
    std::optional<caldav::Principal> principal(const std::string& name) override;
    std::optional<caldav::Principal> principalAt(std::string_view address) override;
    std::string siteId() override { return "0123456789abcdef"; }
    std::vector<caldav::Principal> directory() override { return principals_; }
    std::vector<std::string> homes() override { return {user().name}; }
    std::vector<std::string> proxiesOf(const std::string& owner, caldav::Proxy level) override;
    std::vector<std::string> proxyFor(caldav::Proxy /*level*/) override { return {}; }

    caldav::Privileges privilegesInHome(const caldav::Principal& owner) override;
    std::vector<caldav::Calendar> calendars(const caldav::Principal& owner) override;
    std::optional<caldav::Calendar> calendar(const caldav::Principal& owner,
                                             const std::string& name) override;
    std::string identityOf(const caldav::Calendar& /*calendar*/) override { return ""; }
    std::vector<caldav::StoredProperty> properties(const caldav::Calendar& calendar) override;
    std::vector<ical::BusyTime> busyTime(const caldav::Calendar& calendar,
                                         ical::Period range) override;
    std::optional<std::vector<ical::BusyTime>> busyTimeOf(const ical::Property& attendee,
                                                          ical::Period range) override;

    std::optional<caldav::Object> object(const caldav::Calendar& calendar,
                                         const std::string& name) override;
    void forEachObject(const caldav::Calendar& calendar,
                       const std::function<void(const caldav::Object&)>& visit) override;
    void forEachEventIn(const caldav::Calendar& calendar, ical::Period range,
                        const std::function<void(caldav::Candidate)>& visit) override;
    std::optional<caldav::Changes> changes(const caldav::Calendar& calendar, std::string_view token,
                                           std::size_t most) override;
    std::string data(const caldav::Calendar& calendar, const caldav::Object& object,
                     caldav::Budget& budget) override;
    caldav::Changes sideEffects(const caldav::Calendar& calendar,
                                const std::vector<std::string>& fetched) override;

    std::variant<caldav::Saved, caldav::Error> save(const caldav::Calendar& calendar,
                                                    const std::string& name,
                                                    const ical::Object& object,
                                                    std::string_view sent,
                                                    const caldav::Conditions& conditions) override;
    caldav::Error refuseSave(const caldav::Calendar& calendar, const std::string& name,
                             std::string_view sent, caldav::Error error) override;
    WriteResult remove(const caldav::Calendar& calendar, const std::string& name,
                       const caldav::Conditions& conditions, bool reply) override;
    std::variant<caldav::Saved, caldav::Error> move(
        const caldav::Calendar& from, const std::string& name, const caldav::Conditions& conditions,
        const caldav::Calendar& to, const std::string& newName, bool overwrite) override;
    WriteResult makeCalendar(const caldav::Calendar& calendar,
                             const std::vector<caldav::StoredProperty>& properties) override;
    WriteResult setProperties(const caldav::Calendar& calendar,
                              const std::vector<caldav::StoredProperty>& changes,
                              const caldav::Conditions& conditions) override;
    WriteResult removeCalendar(const caldav::Calendar& calendar,
                               const caldav::Conditions& conditions) override;
    WriteResult setProxies(caldav::Proxy level, const std::vector<std::string>& members) override;

    WriteResult check(const std::string& name, const caldav::Conditions& conditions) const;

    std::vector<caldav::Principal> principals_;
    std::vector<std::string> log_;  ///< The name of the object that each change was to.
    std::vector<caldav::StoredProperty> properties_;
    std::map<caldav::Proxy, std::vector<std::string>> proxies_;
};

}  // namespace caviar::test
