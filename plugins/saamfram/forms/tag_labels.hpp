#pragma once

// The wording of the label tags, from Saam-Mail by Lawrence Byng, WH6GGO (MIT licence).
//
// Each letter's labels are in the order of the tag's second character: 1 to 9, then A to Z.
// After a = come a table column's choices.

#include <array>
#include <string_view>

namespace hambridge::saamfram {

struct label_group {
  char letter;
  std::string_view labels;
};

inline constexpr std::array<label_group, 23> label_groups{{
    {'A',
     "Approved by|Assignment|Approved by (CUL)|Assignment List (ICS 204)|Add|Approved by Incident "
     "Commander|Agency / Organization Representatives|Agency / Organization|Air Ops Branch "
     "Director|Ambulance Services|Address and Phone|ALS|Address Latitude and Longitude if "
     "Helipad|Air|Approved by (Safety Officer)|Assignment / Location|Activity Log|Activity Log "
     "(ICS 214)|Attn"},
    {'B',
     "Basic Radio Channel Use|Branch|Branch Director|||BLS|Burn Center|Bulletin #|Bulletin|Burn "
     "Center=Yes;No"},
    {'C',
     "Call Sign|Ch#|Channel Name|COMMUNICATIONS LOG (ICS 309)|Contact (e.g. Phone, Pager, radio "
     "frequency, etc)|Communications (radio and/or phone contact numbers needed for this "
     "assignment)|Chief|Communications Unit|Cost Unit|Comp / Claims Unit|Contact Number(s) / "
     "Frequency|Cost|Communications Resource Availability Worksheet (ICS 217A)|Channel "
     "Configuration|Channel Name / Trunked Radio System Talkgroup|Comments"},
    {'D',
     "Date|Date / Time Prepared|Date / Time|Date From|Date To|Division|Division / Group "
     "Supervisor|Deputy|Division / Group|Documentation Unit|Demobilization Unit|Director|Detailed "
     "Item Description, Vital Characteristics, Brand, Specs, Experience, Size, etc.|Delivery / "
     "Reporting Location|Description|Date / Time (Optional)|(Date / Time) From"},
    {'E', "Express Sender|Estimated|Eligible Users|Email"},
    {'F',
     "From|For Operational Period|Function|From (Name / Position)|Facilities Unit|Food "
     "Unit|Finance / Administration Section|Finance|Finance Section Chief Name|Frequency Band|From "
     "(Name/Group)|For (Name/Group)"},
    {'G',
     "Group|General Situational Awareness|Ground Support Unit|Ground|General Message (ICS 213)"},
    {'H', "Hospitals|Hospital Name|Helipad|Hazards / Risks|Home Agency and Unit|Helipad=Yes;No"},
    {'I',
     "Incident Name|IAP Page|INCIDENT RADIO COMMUNICATIONS PLAN (ICS 205)|Information|Incident "
     "Objectives (ICS 202)|Incident Action Plan (the items checked below are included in this "
     "Incident Action Plan)|ICS 203|ICS 204|ICS 205|Indicate cell, pager, or radio "
     "(frequency/system/channel)|ICS 205A|ICS 206|ICS 207|ICS 208|ICS 202|Incident Commander(s) "
     "and Command Staff|IC / UCs|Item Description|Incident Action Safety Analysis (ICS "
     "215A)|Incident Number|Incident Area|Individual Activity Log (ICS 214A)|ICS Section|ICS "
     "Position|Information,Read Soon,READ NOW|Individual Name"},
    {'K', "Kind"},
    {'L',
     "Leader|Liaison Officer|Location|Level of Service|Level|Low|Logistics|Logistics Order "
     "Number|Level of Service=ALS;BLS"},
    {'M',
     "Message|Mode (A,D,M)|Map / Chart|Medical Unit|Medical Plan|Medical Aid Stations|Medical "
     "Emergency Procedures (Be Brief)|Medical Plan (ICS 206)|Mitigations|Major Events|Method(s) of "
     "contact radio frequency phone, cell#, etc"},
    {'N',
     "Name / Contact Number(s)|# or Persons|Notes|Name / Function|Name|No|New "
     "Status=---;Available;Assigned;OUT OF SERVICE|Needed Date / Time (local 24 hr)|Name of "
     "Supplier|Name of Auth Logistics Rep|Notable Activities|N or W"},
    {'O',
     "Operator Name|Operational Period|Operations Personnel|Operations Section "
     "Chief|Objectives|Operational Period Command Emphasis|Other Attachments|Organizational "
     "Assignment List (ICS 203)|Operations Section|Order|Order was Requested by"},
    {'P',
     "Position / Title|Page #|Primary Contact. Indicate cell, pager or radio "
     "(frequency/system/channel)|Prepared by|Planning Section|Public Info Officer|Procurement "
     "Unit|Paramedics|Prepared by (MUL)|Priority|Point of Contact|Prepared by (Safety "
     "Officer)|Prepared by (Operations Section Chief)|Paramedics=Yes;No"},
    {'Q',
     "Qty|Quick Message|---,Available,Assigned,OUT OF SERVICE|---,VHF LOW,VHF "
     "HIGH,UHF,700,800,HF,OTHER"},
    {'R',
     "RX Freq|RX Tone|Remarks|Resources Assigned Resource Identifier|Reporting Location, Special "
     "Equipment and Supplies, Remarks, Notes, Information|Resource Unit|Resource Status Change "
     "(ICS 210)|Resource #|Resource Request Message (ICS 213 RR)|Resource Request "
     "Number|Requester|Requested|Requested by Name / Position|Routine|Reply / Comments from "
     "Finance|RX Freq|RX Tone/NAC|RX N or W"},
    {'S',
     "Subject|Station ID|Special Instructions (Be Brief)|Staging Area|Special Equipment and "
     "Supplies|Special Instructions|Safety Plan Required|Safety Plan(s) Located "
     "at|Signature|Staging Area|Safety Officer|Situation Unit|Supply Unit|Safety Message / Plan "
     "(ICS 208)|Safety Message / Expanded Safety Message, Safety Plan, Site Safety "
     "Plan|Substitutes and / or Suggested Sources|Section Chief Name for Approval|Supplier Phone / "
     "Fax / Email|Send to Address|Station ID From|Station ID To"},
    {'T',
     "To (Name/Position)|Time|Task|Task Name|Track and Increment your page #'s (Default is "
     "1)|To|Time From|Time To|TX Freq|TX Tone|Task #|Technical Specialists|Time "
     "Unit|Transportation|Travel Time Air|Trauma Center|Time and Date of Change|Type|TX Freq|TX "
     "Tone/NAC|Test1,Test2,Test3,test4|Trauma Center=No;Yes - Level I;Yes - Level I & II;Yes - "
     "Level III;Yes - Level IV|Travel Time Ground|TX N or W"},
    {'U', "Urgent"},
    {'W', "Work Assignments|Weather forecast / Tides / Currents|Worksheet Incident or Event Name"},
    {'Y', "Yes|Yes,No|Yes - Level"},
    {'Z', "Zone Grp"},
}};

}  // namespace hambridge::saamfram
