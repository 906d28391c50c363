#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>

#include "bridge/scheduling/meeting_parts.h"

namespace caviar::service {

/// Makes and stores the text of each participant's copy of one version of an event: whole for an
/// ordinary meeting, and in parts for a large one. Delivery decides who gets what.
///
/// In each call, `stored` is the copy as it is now, which need not exist, and `record` is what it
/// is to become. The participant must take part in the event.
class CopyWriter {
public:
    /// `before` may be null. All arguments must outlive the writer.
    CopyWriter(Transaction& tx, const ical::Object* before, const ical::Object& after,
               const mapping::Roster& roster);

    bool takesPart(const mapping::Party& party) const { return now_.entriesOf(party) != nullptr; }
    /// Whether more than answers has changed in what the colleague sees.
    bool hasNews(const mapping::Party& colleague);
    bool isCancelledFor(const mapping::Party& colleague);
    bool isDeclinedBy(const mapping::Party& colleague);

    void writeForHolder(const mapping::Party& holder, const store::StoredCopy& stored,
                        store::Record record);
    /// Sends an inbox message, and gives them the new version with their own settings.
    void announce(const mapping::Party& colleague, const store::StoredCopy& stored,
                  store::Record record);
    /// Updates only the answers in the copy.
    void refresh(const mapping::Party& colleague, const store::StoredCopy& stored,
                 store::Record record, Renewal renewal);

    /// Must be called after the last write.
    void finish() { shared_.finish(); }

private:
    using Part = MeetingParts::Part;

    Part& partOf(const mapping::Party& party) { return now_.of(*now_.entriesOf(party)); }
    /// Null if they had no part in the earlier version.
    Part* formerPartOf(const mapping::Party& party);
    const OutlinePtr& outlineOf(Part& part);
    OutlinePtr outlineWithOwnSettings(const mapping::Party& colleague,
                                      const store::StoredCopy& stored);

    Transaction& tx_;
    const ical::Object* before_;
    const mapping::Roster& roster_;
    MeetingParts now_;
    std::optional<MeetingParts> earlier_;
    SharedCopies shared_;
    LinesPtr lines_;  ///< Null unless the meeting is large.
    LinesPtr visitorsLines_;
    /// New outlines, by the id of the stored one, the part and the former part.
    std::map<std::tuple<std::string, const Part*, const Part*>, OutlinePtr> updated_;
};

/// Marks the copies of an event as cancelled for people who are no longer invited.
class CopyCanceller {
public:
    CopyCanceller(Transaction& tx, const std::string& uid) : tx_(tx), shared_(tx, uid) {}

    /// Also sends an inbox message, unless the copy is cancelled already.
    void cancel(const store::StoredCopy& stored, store::Record record);
    /// Must be called after the last write.
    void finish() { shared_.finish(); }

private:
    Transaction& tx_;
    SharedCopies shared_;
    /// The cancelled outline and that of the message, by the id of the stored outline.
    std::map<std::string, std::pair<OutlinePtr, OutlinePtr>> cancelled_;
};

}  // namespace caviar::service
