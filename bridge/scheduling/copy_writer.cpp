#include "bridge/scheduling/copy_writer.h"

#include <utility>

#include "bridge/site/events/object_writer.h"
#include "mapping/editing/edits.h"
#include "mapping/ical/parser.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/privacy.h"
#include "mapping/scheduling/answers.h"
#include "mapping/scheduling/itip.h"
#include "mapping/scheduling/own_settings.h"

namespace caviar::service {
namespace {

using ical::Component;
using mapping::Party;
using store::Record;
using store::StoredCopy;

/// Everyone may have an outline of their own, which nobody else will ask for.
constexpr std::size_t mostOutlinesRemembered = 64;

Component cancelMessageOf(const Component& notice, ical::Instant now) {
    return mapping::messageOf(mapping::forOthers(notice), "CANCEL", now);
}

}  // namespace

CopyWriter::CopyWriter(Transaction& tx, const ical::Object* before, const ical::Object& after,
                       const mapping::Roster& roster)
    : tx_(tx),
      before_(before),
      roster_(roster),
      now_(tx, after, roster, isLargeMeeting(after, roster)),
      shared_(tx, after.uid()) {
    if (now_.split() != nullptr) lines_ = shared_.linesOf(now_.split()->lines());
}

CopyWriter::Part* CopyWriter::formerPartOf(const Party& party) {
    if (before_ == nullptr) return nullptr;
    if (!earlier_) earlier_.emplace(tx_, *before_, roster_, lines_ != nullptr);
    const mapping::EntryMask* entries = earlier_->entriesOf(party);
    return entries != nullptr ? &earlier_->of(*entries) : nullptr;
}

const OutlinePtr& CopyWriter::outlineOf(Part& part) {
    if (!part.outline) part.outline = shared_.outlineOf(part.object);
    return part.outline;
}

bool CopyWriter::hasNews(const Party& colleague) {
    Part* was = formerPartOf(colleague);
    return was == nullptr || earlier_->digestOf(*was) != now_.digestOf(partOf(colleague));
}

bool CopyWriter::isCancelledFor(const Party& colleague) {
    return allEntries(partOf(colleague).object.calendar(), mapping::isCancelled);
}

bool CopyWriter::isDeclinedBy(const Party& colleague) {
    return allEntries(partOf(colleague).object.calendar(), [&](const Component& entry) {
        const std::string answer = now_.answerIn(entry, colleague.address);
        return answer.empty() || answer == "DECLINED";
    });
}

void CopyWriter::writeForHolder(const Party& holder, const StoredCopy& stored, Record record) {
    Part& part = partOf(holder);
    const bool isVisitor = holder.role == mapping::Role::Visitor;
    const auto adapted = [&](Component text) {
        if (holder.pending) text = mapping::withStatus(std::move(text), "TENTATIVE");
        if (record.uid != part.object.uid()) mapping::setUid(text, record.uid);
        if (isVisitor) hideOtherPeople(text, holder, roster_);
        return tx_.objectOf(std::move(text));
    };
    if (!lines_ || holder.pending || record.uid != part.object.uid()) {
        writeObject(
            tx_, stored.calendar, record,
            adapted(lines_ ? ical::parse(mapping::assembled(part.object.text(), lines_->text, ""))
                           : part.object.calendar()));
        return;
    }
    CopyText text{outlineOf(part), lines_};
    if (isVisitor) {
        if (!visitorsLines_) {
            visitorsLines_ = shared_.linesOf(now_.split()->linesForVisitors(roster_));
        }
        text.lines = visitorsLines_;
        text.own = mapping::ownLinesOf(text.outline->view, lines_->view, {holder.address});
    }
    shared_.write(stored, record, holder.address, text);
}

void CopyWriter::announce(const Party& colleague, const StoredCopy& stored, Record record) {
    Part& part = partOf(colleague);
    const auto message = [&] {
        return mapping::messageOf(part.object.calendar(),
                                  isCancelledFor(colleague) ? "CANCEL" : "REQUEST", tx_.now);
    };
    if (lines_) {
        if (!part.message) part.message = shared_.outlineOfMessage(message());
        shared_.putInInbox(colleague, {part.message, lines_});
        shared_.write(
            stored, record, colleague.address,
            {record.exists() ? outlineWithOwnSettings(colleague, stored) : outlineOf(part),
             lines_});
        return;
    }
    putInInbox(tx_, colleague, message());
    const Part* was = record.exists() ? formerPartOf(colleague) : nullptr;
    const mapping::OwnAnswer answer = [&](const Component& entry) {
        return mapping::answerIn(entry, colleague.address);
    };
    writeObject(tx_, stored.calendar, record,
                record.exists()
                    ? tx_.objectOf(mapping::withOwnSettings(part.object, tx_.read(record),
                                                            was != nullptr ? &was->object : nullptr,
                                                            {answer, answer}, tx_.config.zone()))
                    : part.object);
}

/// People with equal outlines get equal ones again, unless their answers have a say.
OutlinePtr CopyWriter::outlineWithOwnSettings(const Party& colleague, const StoredCopy& stored) {
    Part& part = partOf(colleague);
    Part* was = formerPartOf(colleague);
    if (stored.parts && was != nullptr && stored.parts->outline == outlineOf(*was)->id) {
        return outlineOf(part);  // They have no settings of their own.
    }
    const std::tuple key(stored.parts ? stored.parts->outline : "", &part, was);
    if (const auto known = updated_.find(key); known != updated_.end()) return known->second;

    bool isCommon = stored.parts.has_value();
    const auto answerAmong = [&](const MeetingParts& parts, const Component& entry) {
        isCommon = false;
        return parts.answerIn(entry, colleague.address);
    };
    const auto whole = [&] {
        Component own = tx_.read(stored.record).calendar();
        mapping::removePlaceholders(own);
        return tx_.objectOf(std::move(own));
    };
    Component updated = mapping::withOwnSettings(
        part.object,
        stored.parts ? shared_.objectOf(*shared_.load(*stored.parts).outline) : whole(),
        was != nullptr ? &was->object : nullptr,
        {[&](const Component& entry) { return answerAmong(now_, entry); },
         [&](const Component& entry) { return answerAmong(*earlier_, entry); }},
        tx_.config.zone());
    now_.split()->nameNewOverrides(updated);
    OutlinePtr outline = shared_.outlineOf(tx_.objectOf(std::move(updated)));
    if (updated_.size() == mostOutlinesRemembered) updated_.clear();
    if (isCommon) updated_.emplace(key, outline);
    return outline;
}

void CopyWriter::refresh(const Party& colleague, const StoredCopy& stored, Record record,
                         Renewal renewal) {
    if (!lines_) {
        writeObject(tx_, stored.calendar, record,
                    tx_.objectOf(mapping::withOthersAnswers(
                        tx_.read(record), partOf(colleague).object, colleague.address)));
        return;
    }
    const mapping::EntryMask& entries = *now_.entriesOf(colleague);
    CopyText text = stored.parts ? shared_.load(*stored.parts) : CopyText{};
    if (!stored.parts || !now_.split()->fills(text.outline->view, entries)) {
        mapping::OwnParts own =
            now_.split()->partsOf(tx_.read(record), now_.event(), entries, colleague.address);
        text = {shared_.outlineOf(tx_.objectOf(std::move(own.outline))), lines_,
                std::move(own.lines)};
    } else if (!haveSameAnswers(text.outline->view, text.lines->view, lines_->view)) {
        // Otherwise the old lines stay, so that a client's reordering makes nobody fetch again.
        text.lines = lines_;
    }
    shared_.write(stored, record, colleague.address, text, renewal);
}

void CopyCanceller::cancel(const StoredCopy& stored, Record record) {
    const Party owner{"", mapping::Role::Colleague, stored.calendar.owner};
    if (!stored.parts) {
        const Component own = ical::parse(tx_.objects.data(record.id));
        const bool known = allEntries(own, mapping::isCancelled);
        const Component notice = known ? own : mapping::cancelled(own);
        if (!known) putInInbox(tx_, owner, cancelMessageOf(notice, tx_.now));
        writeObject(tx_, stored.calendar, record, tx_.objectOf(notice));
        return;
    }
    CopyText text = shared_.load(*stored.parts);
    if (cancelled_.size() == mostOutlinesRemembered) cancelled_.clear();
    auto& [outline, message] = cancelled_[text.outline->id];
    if (!outline) {
        const Component& own = shared_.objectOf(*text.outline).calendar();
        outline = text.outline;
        if (!allEntries(own, mapping::isCancelled)) {
            const Component notice = mapping::cancelled(own);
            outline = shared_.outlineOf(tx_.objectOf(notice));
            message = shared_.outlineOfMessage(cancelMessageOf(notice, tx_.now));
        }
    }
    if (message) shared_.putInInbox(owner, {message, text.lines});
    text.outline = outline;
    shared_.write(stored, record, "", text);  // It makes nobody busy, whatever they answered.
}

}  // namespace caviar::service
