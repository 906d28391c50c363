#include "bridge/connectors/workspace/microsoft365/changes.h"

#include <utility>

namespace caviar::workspace::graph {
namespace {

bool concernsAllCalls(const Fault& fault) {
    return fault.kind == Fault::Kind::Throttled || fault.kind == Fault::Kind::Login ||
           fault.kind == Fault::Kind::Forbidden;
}

}  // namespace

void Changes::Hint::add(const Hint& later) {
    isAny = isAny || later.isAny;
    isFresh = isFresh || later.isFresh;
    ids.insert(later.ids.begin(), later.ids.end());
    removed.insert(later.removed.begin(), later.removed.end());
}

Result<Changes::Hint> Changes::next(ical::Period window) {
    if (window != window_) link_.clear();
    window_ = window;
    Hint hint;
    const Mailbox::Visit note = [&](const Json& event) {
        hint.ids.insert({event["id"].text(), event["seriesMasterId"].text()});
        if (!event["@removed"].isNull()) hint.removed.insert(event["id"].text());
    };
    for (bool isFresh = link_.empty();; isFresh = true) {
        Result<std::string> link =
            isFresh ? mailbox_.readPages("/calendarView/delta" + datesQuery(window), note)
                    : mailbox_.followPages(link_, note);
        const auto* fault = std::get_if<Fault>(&link);
        if (fault == nullptr) {
            link_ = std::get<std::string>(std::move(link));
            hasLinkFailed_ = hasLinkFailed_ && isFresh;
            hint.isFresh = isFresh;
            hint.isAny = isFresh || link_.empty() || !hint.ids.empty();
            return hint;
        }
        if (concernsAllCalls(*fault)) return *fault;
        const bool mayPass = fault->kind == Fault::Kind::Unreachable && !isFresh;
        if (mayPass && !std::exchange(hasLinkFailed_, true)) return *fault;
        // The link has expired (410 or syncStateNotFound), keeps failing, or its pages do not end.
        link_.clear();
        if (!isFresh) continue;
        hint.isAny = true;
        return hint;
    }
}

}  // namespace caviar::workspace::graph
