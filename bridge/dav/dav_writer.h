#pragma once

#include "bridge/dav/user_view.h"
#include "caldav/backend/writer.h"

namespace caviar::service {

class DavWriter final : public caldav::Writer {
public:
    DavWriter(UserView& view, std::string_view userAgent);

    std::variant<caldav::Saved, caldav::Error> save(const caldav::Calendar& calendar,
                                                    const std::string& name,
                                                    const ical::Object& object,
                                                    std::string_view sent,
                                                    const caldav::Conditions& conditions) override;
    caldav::Error refuseSave(const caldav::Calendar& calendar, const std::string& name,
                             std::string_view sent, caldav::Error refusal) override;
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

private:
    UserView& view_;
    bool slips_;
    bool notes_;  ///< Whether refusals that cannot be slips are put as DAVx5 needs them.
    bool keepsAnswers_;
};

}  // namespace caviar::service
