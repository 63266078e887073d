"""The words for what is stored as a code: history, ended links, news by mail, and how a run fares.

A code is data, so it is never renamed or given another meaning. Its sentence may be improved freely.
"""

from __future__ import annotations

from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

SENTENCES: dict[str, Any] = {
    # The life of a split
    "split.created": _("The split was created."),
    "split.renamed": _("The split was renamed from “%(old)s” to “%(new)s”."),
    "split.opened": _("Rating began, and the rules were fixed."),
    "closed.by_organiser": _("The organiser closed the split."),
    "closed.by_itself": _("The split closed by itself, as everyone had finished."),
    "closed.at_deadline": _("The split closed at its deadline."),
    "deadline.set": _("The deadline was set to %(when)s."),
    "deadline.lifted": _("The deadline was lifted."),
    "silent.left_out": _("%(who)s had not finished, and was left out."),
    "silent.left_out.many": _("%(count)s students had not finished, and were left out."),
    "silent.appraisals": _(
        "%(who)s had not finished, so the appraisals stood in for whatever they had not rated."
    ),
    "unconfirmed": _(
        "%(who)s had not confirmed a late change. Their ratings counted as they stood, and anything "
        "unrated as not wanted."
    ),
    "unconfirmed.many": _(
        "%(count)s students had not confirmed a late change. Their ratings counted as they stood, and "
        "anything unrated as not wanted."
    ),
    "complete": _("%(who)s had rated everything without finishing. Their ratings counted."),
    "complete.many": _("%(count)s students had rated everything without finishing. Their ratings counted."),
    "silent.money": _(
        "%(who)s had not finished. What they had saved counted as far as it made no bill, and the rest of "
        "their share comes as money."
    ),
    "unconfirmed.money": _(
        "%(who)s had not confirmed their ratings as things now stood. They counted within what had been "
        "agreed to pay, except for anything that had become dearer."
    ),
    "complete.money": _(
        "%(who)s had rated everything without finishing. Their ratings counted as far as they made no bill."
    ),
    "reopening.asked": _("The organiser asked everyone to agree to a reopening."),
    "reopening.dropped": _("The organiser no longer asks for a reopening, so the result stands."),
    "reopening.agreed": _("%(who)s agreed to reopen."),
    "reopening.agreed_anew": _("%(who)s agreed to reopen, through a new invitation from the organiser."),
    "reopening.taken_back": _("%(who)s took back their agreement to reopen."),
    "reopening.declined": _("%(who)s did not agree to reopen, so the result stands."),
    "reopened.unpublished": _("The organiser reopened the split before any result was published."),
    "reopened.by_consent": _(
        "The split was reopened, as consent came from everyone in the result who has not withdrawn."
    ),
    "reopened.no_result": _("The split reopened, because it had no result yet."),
    # People and their links
    "member.added": _("%(who)s was added by the organiser."),
    "member.is_organiser": _("The organiser takes part, as %(who)s."),
    "member.renamed": _("%(who)s was renamed to %(name)s."),
    "member.renamed_unnamed": _("%(who)s was renamed."),
    "member.removed": _("%(who)s was removed by the organiser."),
    "member.withdrew": _("%(who)s withdrew and erased their values."),
    "member.rejoined": _("%(who)s is taking part again."),
    "member.helped": _("%(who)s has their ratings entered on their behalf by %(helper)s."),
    "member.helped_unnamed": _("%(who)s has their ratings entered on their behalf by someone else."),
    "shares.changed": _("The shares were changed to %(parts)s."),
    "share": _("%(name)s %(share)s"),
    # Translators: `doubts` lists one or more of the next three texts.
    "claim.doubtful": _("%(who)s had their invitation opened %(doubts)s."),
    "doubt.closed": _("after the split had closed"),
    "doubt.imported": _("with imported values behind it"),
    "doubt.shared": _("in a browser also used by %(names)s"),
    # Translators: one of the `names` in “a browser also used by …”.
    "organiser": _("the organiser"),
    "link.shared": _("%(who)s had their link opened in a browser also used by %(names)s."),
    "link.shared_organiser": _("The organiser’s link was opened in a browser also used by %(names)s."),
    "link.replaced": _("%(who)s replaced their personal link."),
    "link.reinvited": _("%(who)s was given a new invitation by the organiser. The old link has ended."),
    "link.reinvited_erased": _(
        "%(who)s was given a new invitation by the organiser. The old link has ended, and the ratings "
        "given through it were erased."
    ),
    "link.relinked": _("The site's host gave the organiser a new link."),
    "done_by": _("%(said)s This was done by %(name)s."),
    "colleague.added": _("The organiser gave %(name)s a link with which to help organise."),
    "colleague.reads": _(
        "The organiser gave %(name)s a link that shows the organiser’s pages, and changes nothing."
    ),
    "colleague.ended": _("The organiser ended the link of %(name)s."),
    "sign_in.on": _("From now on, people sign in to reach their page."),
    "sign_in.off": _("From now on, an invitation is enough to reach one’s page."),
    "person.exported": _("%(who)s had their data exported by the site's host."),
    "person.erased": _("The site's host erased one person’s data, on request."),
    "device.handed_on": _("%(who)s handed on a shared device, and chose a word for coming back."),
    "device.let_back_in": _("%(who)s was let back in by the organiser, on a device used before."),
    "ended.replaced": _("It was replaced by a new one, from a browser that had it open."),
    "ended.reinvited": _("The organiser issued a new invitation in its place."),
    "ended.removed": _("The organiser removed this person from the split."),
    "ended.revoked": _("The organiser ended it."),
    "ended.erased": _("This person’s data were erased on request."),
    "ended.deleted": _("The organiser deleted this split."),
    "ended.relinked": _("The site's host issued a new link."),
    # Ratings
    "import.undone": _("The organiser undid the last import."),
    "import.taken_back": _("An import was interrupted, and what it had changed was taken back."),
    "currency.changed": _("Amounts are now in %(currency)s."),
    "values.imported": _("%(who)s had their values imported by the organiser."),
    "values.imported.many": _("The organiser imported the ratings of %(count)s students."),
    "values.changed": _("%(who)s changed their ratings after the reopening."),
    "values.given_anew": _(
        "New ratings were given for %(who)s, through the new invitation from the organiser."
    ),
    # Items
    "items.added": _("The organiser added %(parts)s."),
    "items.removed": _("The organiser removed %(parts)s."),
    # Translators: `parts` lists things, each with its changes in brackets.
    "items.changed": _("The organiser changed %(parts)s."),
    "item": _("“%(name)s”"),
    # Translators: some of a thing that can be divided, as in “35% of Firewood”.
    "item.part": _("%(part)s of %(name)s"),
    "item.numbered": _("“%(name)s” (no. %(no)s)"),
    "item.changes": _("“%(name)s” (%(changes)s)"),
    # Translators: stands for `old` or `new` in “appraisal from … to …”. A dash will do.
    "none": _("none"),
    # Translators: this and the next texts each name what was changed about a thing, in a list.
    "field.contents": _("contents"),
    "field.name": _("renamed “%(new)s”"),
    "field.description": _("description"),
    "field.location": _("room"),
    "field.divisible": _("divisibility"),
    "field.course": _("course"),
    "field.meetings": _("times"),
    "field.closed_to": _("eligibility"),
    "field.external_id": _("ID"),
    "field.credits": _("credits from %(old)s to %(new)s"),
    "field.least": _("minimum enrolment from %(old)s to %(new)s"),
    "field.reserved": _("reserved seats"),
    "field.pool": _("cross-listing"),
    "field.pool_seats": _("shared seats from %(old)s to %(new)s"),
    "field.lectures": _("the lectures that it goes with"),
    "field.component": _("kind of class"),
    "field.seats": _("seats from %(old)s to %(new)s"),
    "field.quantity": _("quantity from %(old)s to %(new)s"),
    "field.appraisal": _("appraisal from %(old)s to %(new)s"),
    "field.bequest_to": _("bequest from %(old)s to %(new)s"),
    "field.belongs_to": _("owner from %(old)s to %(new)s"),
    "field.left_to": _("bequest to someone with no share, from %(old)s to %(new)s"),
    "field.bequest_in_ledger.on": _("now counts towards their share"),
    "field.bequest_in_ledger.off": _("no longer counts towards their share"),
    "field.loan": _("loan from %(old)s to %(new)s"),
    "field.fetched": _("proceeds of its sale from %(old)s to %(new)s"),
    "field.mark.keepsake": _("now a keepsake, with no price"),
    "field.mark.valuable": _("now goes by bids"),
    "field.mark.": _("now rated like the rest"),
    "field.for_sale.on": _("taken out for sale"),
    "field.for_sale.off": _("put back from sale"),
    "field.one_each.in": _("now among the “%(group)s”, which go one to a person"),
    "field.one_each.out": _("no longer among the “%(group)s”"),
    "field.part_of.in": _("put in the set “%(set)s”"),
    "field.part_of.bequeathed": _("put in the set “%(set)s”, which goes to %(heir)s"),
    "field.part_of.out": _("taken out of the set “%(set)s”"),
    "photo.added": _("The organiser added a photo of “%(name)s”."),
    "photo.removed": _("The organiser removed a photo of “%(name)s”."),
    # Money
    "money.none": _("The organiser decided that no money changes hands."),
    "money.big": _("The organiser decided that anything too big to share fairly goes by bids."),
    "money.even": _("The organiser decided that everyone ends with their share in money’s worth."),
    "sum.added": _("The organiser entered %(sum)s."),
    "sum.removed": _("The organiser removed %(sum)s."),
    "sum.cash": _("“%(name)s”, %(amount)s to share"),
    "sum.debt": _("“%(name)s”, a shared debt of %(amount)s"),
    "sum.advance": _("“%(name)s”, %(amount)s that %(person)s already has"),
    "sum.taken_on": _("“%(name)s”, a shared debt of %(amount)s that %(person)s will pay off"),
    "sold.late": _("After the result, the organiser entered what was fetched by %(parts)s."),
    "sold": _("“%(name)s” (%(amount)s)"),
    "debts.unseen": _(
        "The result was not shown, because it would have asked %(names)s to pay for debts or advances that "
        "they have not seen. They need to look and finish, or those sums must be settled outside this split."
    ),
    "bids.begun": _("To end the envy, everyone was asked to bid for %(parts)s, by %(when)s."),
    "bids.extended": _("The organiser gave everyone until %(when)s to bid."),
    "bids.silent": _("%(who)s did not answer in the round of bids, and so made no bid."),
    "bids.ended": _("The round of bids ended."),
    # Sales, the ledger and swaps
    "sale.wished": _("%(who)s asked for “%(name)s” to be sold instead of divided."),
    "sale.unwished": _("%(who)s no longer asks for “%(name)s” to be sold."),
    "sale.agreed": _("“%(name)s” was taken out for sale, as everyone asked."),
    "second_round": _("The organiser started a second round for the things that nobody wanted."),
    "appraised.late": _("After the result, the organiser appraised %(parts)s."),
    "appraised": _("“%(name)s” at %(amount)s"),
    "swap.exchanged": _("%(who)s gave %(partner)s %(gives)s in return for %(takes)s. Both agreed."),
    "swap.gave": _("%(who)s gave %(partner)s %(gives)s. Both agreed."),
    "swap.was_given": _("%(who)s was given %(takes)s by %(partner)s. Both agreed."),
    "remark.missing": _("%(who)s said that something is missing from the list: “%(text)s”"),
    "remark.appraisal": _("%(who)s questioned the appraisal of “%(name)s”: “%(text)s”"),
    "remark.objection": _("%(who)s objected to the result: “%(text)s”"),
    "remark.answered": _("%(who)s had said “%(said)s”, and the organiser answered: “%(text)s”"),
    "remark.withdrawn": _("%(who)s took back what they had said: “%(text)s”"),
    "accepted": _("%(who)s accepted the outcome."),
    "accepted.revision": _("%(who)s accepted the outcome, as it stands after swap %(revision)s."),
    # The roster and the timetable
    "roster.student": _("%(who)s had these details changed by the organiser: %(fields)s."),
    "roster.group": ngettext_lazy(
        "The organiser set these details of %(count)s student: %(fields)s.",
        "The organiser set these details of %(count)s students: %(fields)s.",
        "number",
    ),
    "roster.imported": ngettext_lazy(
        "An import changed these details of %(count)s student: %(fields)s.",
        "An import changed these details of %(count)s students: %(fields)s.",
        "number",
    ),
    "roster.default": _("The default load was changed from %(old)s to %(new)s."),
    # Translators: this and the next texts name a student’s details, in a list after a colon.
    "roster.name": _("name"),
    "roster.limit": _("load"),
    "roster.credit_limit": _("credit limit"),
    "roster.required": _("required sections"),
    "roster.credits": _("Loads now count credits, and the default is %(new)s."),
    "roster.sections": _("Loads now count sections, and the default is %(new)s."),
    "roster.tier": _("priority tier"),
    "roster.groups": _("groups"),
    "roster.external_id": _("ID"),
    "clash.added": _("The organiser corrected a clash: “%(one)s” and “%(other)s” cannot be taken together."),
    "clash.lifted": _("The organiser corrected a clash: “%(one)s” and “%(other)s” can be taken together."),
    "run.placed": ngettext_lazy(
        "The organiser placed %(count)s student in required sections, outside the comparison.",
        "The organiser placed %(count)s students in required sections, outside the comparison.",
        "number",
    ),
    # After publishing
    "late.open": _("The organiser opened a late round, for dropping sections and asking for free seats."),
    "late.ended": _("The late round ended."),
    "revision.published": _("The organiser published revision %(revision)s, for this: %(parts)s."),
    "revision.effect": _("Students who gained a section by it: %(gained)s. Students who lost one: %(lost)s."),
    "cause.cancelled": _("“%(name)s” was cancelled"),
    "cause.moves": ngettext_lazy(
        "the organiser moved %(count)s student, or changed their terms",
        "the organiser moved %(count)s students, or changed their terms",
        "number",
    ),
    "cause.latecomers": ngettext_lazy(
        "%(count)s student came late", "%(count)s students came late", "number"
    ),
    "cause.late_round": _("the late round"),
    # One choice each
    "split.opened.choices": _("Choosing began, and the rules were fixed."),
    "unconfirmed.choices": _("%(who)s had not confirmed a late change. Their choices counted as they stood."),
    "values.imported.choices": _("%(who)s had their choices imported by the organiser."),
    "values.changed.choices": _("%(who)s changed their choices after the reopening."),
    "member.withdrew.choices": _("%(who)s withdrew and erased their choices."),
    "field.quantity.choices": _("largest size from %(old)s to %(new)s"),
    "field.least.choices": _("smallest size from %(old)s to %(new)s"),
    "place.fixed": _("The organiser placed someone by hand."),
    "place.freed": _("The organiser took back a placement that was made by hand."),
    "news.moved": _("The organiser has changed your place. Please look at it."),
    "news.changed.choices": _("The choices have changed since you gave yours. Please look them over."),
    "news.imported.choices": _("The organiser has entered your choices for you. Please check them."),
    "news.reopened.choices": _("Choosing has opened again. Please look your choices over and confirm them."),
    # Mail
    "news.late_round": _(
        "A late round is open. You can drop sections, and say what you would like of the seats that are free."
        " It makes no difference how soon you answer, as long as the round is still open."
    ),
    "news.revised": _("Your timetable has changed. Please look at it."),
    "news.changed": _(
        "Something has changed since you gave your ratings. Please look them over and confirm them."
    ),
    "news.reopening_asked": _(
        "The organiser asks to reopen this split, which needs everyone’s agreement. Please say whether "
        "you agree."
    ),
    "news.imported": _("The organiser has entered values for you. Please check them and confirm them."),
    # In place of a mail that is sent again when its own words are no longer true, or no longer known.
    "news.missed": _("An earlier mail could not be delivered to you. Please look at where things stand."),
    "news.left_out": _(
        "The result is ready. It was made without you, as there were no finished ratings of yours."
    ),
    "news.reopened": _("This split has been reopened. Please look your ratings over and confirm them."),
    "news.bids": _(
        "Before there can be a result, we need your sealed bid for what could not be shared fairly. "
        "Please bid, or say that you pass, within three days."
    ),
    "news.debts": _(
        "Shared debts, or what you already have, mean that you may be asked to pay. Please look at the "
        "figure and finish. There is no result until you have."
    ),
    "news.overdue": _(
        "The deadline has passed, but not everyone has finished. The rule is to wait for them, so the "
        "result will come later."
    ),
    "news.answered": _("The organiser has answered what you said about the list."),
    "news.remark": _("Someone has raised a question or an objection. Please see your overview."),
    "news.result_stands": _("This split will not be reopened after all, so its result stands."),
    # Runs
    "run.trial": _("The organiser made draft %(run)s."),
    "run.published": _("Result no. %(run)s was published."),
    "run.what_ifs": _("To publish draft %(run)s, the organiser changed %(parts)s."),
    "what_if": _("“%(name)s” from %(old)s to %(new)s seats"),
    "run.leaves_out": ngettext_lazy(
        "Draft %(run)s leaves out %(count)s student who had not finished.",
        "Draft %(run)s leaves out %(count)s students who had not finished.",
        "number",
    ),
    "job.reading": _("Reading the table"),
    "job.storing": _("Storing the table"),
    "job.checking": _("Checking who has finished"),
    "job.undoing": _("Taking the import back"),
    "job.photos": _("Preparing the photos"),
    "job.writing": _("Writing the file"),
    "job.interrupted": _("The work was interrupted. Whatever an import had changed is taken back."),
    "job.crashed": _("Something went wrong on our side. Whatever an import had changed is taken back."),
    "job.full": _("This site has no room left. Please tell whoever runs it."),
    "progress.gathering": _("Gathering everyone’s ratings"),
    "progress.first": _("Finding a first fair answer"),
    "progress.better": _("Looking for a better answer than the first"),
    "progress.explaining": _("Writing the explanations"),
    "failed.interrupted": _(
        "The work was interrupted %(count)s times. Every rating is safe, and it can be tried again."
    ),
    # Translators: `detail` is in English.
    "failed.solver": _(
        "The solver gave no answer: %(detail)s. Every rating is safe, and it can be tried again."
    ),
    "failed.crashed": _(
        "Something went wrong while working out the division. Every rating is safe, and it can be tried "
        "again."
    ),
    "failed.erased": _("A member has erased their values, so this cannot be worked out again."),
}
