#pragma once

#include "bridge/dav/user_view.h"
#include "caldav/backend/readers.h"

namespace caviar::service {

class DavObjects final : public caldav::ObjectReader {
public:
    DavObjects(UserView& view, std::string_view userAgent);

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

private:
    /// Into an object whose memory can be used again.
    void describe(const store::Record& record, const Access& access, caldav::Object& object);
    std::vector<caldav::Object> describeAll(const std::vector<store::Record>& records,
                                            const Access& access);
    void visitCandidates(std::vector<caldav::Object> objects, bool certain,
                         const std::function<void(caldav::Candidate)>& visit);
    void readTextsAhead(store::ObjectId first);

    UserView& view_;
    bool thunderbird_;
    /// The ETags of the objects that a query has found, and whose texts may be asked for next.
    std::map<store::ObjectId, std::string> unread_;
};

}  // namespace caviar::service
