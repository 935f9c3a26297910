package profile

import (
	"strings"
	"testing"
)

func TestLikelyRole(t *testing.T) {
	for want, titles := range map[string][]string{
		"Registered Nurse": {
			"RN", "R.N.", "Staff RN II", "Registered Nurse (RN)", "Radiology RN - PRN", "RN - Interventional Radiology",
			"Charge RN, Nights", "RN Float Pool", "Registered Nurse - Outpatient Imaging",
		},
		"Nurse Manager":       {"Nurse Mgr", "Nurse Mgr.", "RN Manager", "Radiology Nurse Manager", "Nursing Mgr - IR"},
		"Nurse Practitioner":  {"NP", "FNP-C", "Nurse Practitioner II", "Nurse Pract", "NP - Breast Center"},
		"Physician Assistant": {"PA-C", "Physician's Assistant", "Physician Asst", "PA - Interventional Radiology", "IR Physician Assistant"},
		"Physician":           {"MD", "Physician, Partner", "Staff Physician - Weekends"},
		"Radiologist": {
			"Neuroradiologist", "Interventional Radiologist", "Radiolgist", "Raidologist", "Radiologest", "Locum Radiologist",
			"Radiologist - Neuro", "Diagnostic Radiologist, Partner", "Radiologist (Body/MSK)", "Radiologist – Women's Imaging",
			"Breast Imaging Radiologist", "Overnight ER Radiologist (Remote)", "Radiologist, MD", "Physician - Radiologist",
			"Physician - Diagnostic Radiology", "Radiologist 1099", "Nuclear Medicine Radiologist", "Teleradiologist - Nights",
		},
		"Cardiologist":                 {"Interventional Cardiologist", "Cardiologist - Echo"},
		"Nuclear Medicine Physician":   {"Nuc Med Physician"},
		"Emergency Medicine Physician": {"ER Physician", "ED Physician - Nights"},
		"Imaging Technologist": {
			"Rad Tech", "MRI Technologist", "Lead CT/MRI Tech", "X-Ray Technician", "Sonographer", "RT(R)(CT)",
			"Diagnostic Medical Sonographer", "Nuclear Medicine Technologist", "Technologist, MRI", "CT Tech - Weekend Nights",
			"Ultrasound Tech - Vascular", "Mobile MRI Technologist", "Mammography Technologist, Breast Center", "PET/CT Technologist FT",
			"Registered Vascular Technologist", "Cardiac Sonographer",
		},
		"Medical Assistant":        {"Medical Asst", "Med Asst II", "MA - Radiology"},
		"Scribe":                   {"Scribe - Remote", "Radiology Scribe"},
		"Patient Care Coordinator": {"Patient Care Coord", "Care Coordinator - Breast Imaging"},
		"Front Desk Operator":      {"Receptionist", "front desk", "Patient Access Representative", "Patient Svcs Rep", "Receptionist - Imaging Center"},
		"Administrative Assistant": {"Admin Asst", "Exec Asst", "Radiology Secretary"},
		"Administrative Director":  {"Admin Dir"},
		"Revenue Cycle Manager":    {"Billing Mgr"},
		"IT Administrator":         {"Systems Administrator"},
		"": {
			"", "RT", "LPN", "Nurse", "Manager", "Admin", "Tech", "Audiologist", "Hepatologist", "Physicist", "Radiologist Assistant",
			"Radiation Therapist", "Surgical Tech", "Chief of Staff", "Mother", strings.Repeat("RN ", 100),

			// Someone who works for the role, or is not in it yet.
			"Radiologist Asst", "Radiologist - Assistant", "Assistant to the Radiologist", "Radiologist's Secretary", "Radiology Assistant",
			"Radiologist Scheduler", "Radiologist Recruiter", "Radiologist Liaison", "Radiologist Support Specialist", "Radiology Resident",
			"Radiologist Extender", "Radiology Practitioner Assistant", "Physician Liaison", "Physician Recruiter", "MRI Tech Aide",
			"CT Tech Assistant", "Student Sonographer", "Asst Nurse Mgr", "Physical Therapist Assistant", "Nursing Assistant",

			// Two roles.
			"Radiologist / Cardiologist", "RN/NP", "Receptionist/Scribe", "MA / X-Ray Tech",

			// The department decides the role, or is all that there is.
			"Physician - Neuro", "Breast Imaging Physician", "Vascular Lab Tech", "Lab Tech - Echo", "Cath Lab Tech", "ER Tech",
			"Emergency Medical Technician", "Medical Technologist", "Cardiac Tech", "Oncologist - Radiation", "Pathologist - Speech",
			"MRI - PT", "Radiology", "Radiology Mgr", "Imaging Dir", "Case Mgr", "Partner", "HR Business Partner", "Night Shift",
		},
	} {
		for _, title := range titles {
			if got := LikelyRole(title); got != want {
				t.Errorf("%q gives %q, want %q", title, got, want)
			}
		}
	}
}

func TestUsualTitlesNameListedRoles(t *testing.T) {
	for _, listed := range listedRoles {
		if rolesByKey[roleKey(listed.name)] != listed.name {
			t.Errorf("%q is not a role", listed.name)
		}
		if got := LikelyRole(listed.name); got != listed.name {
			t.Errorf("%q is taken for a title of %q", listed.name, got)
		}
	}
}

func TestNoHintWhenNoRoleIsClose(t *testing.T) {
	if message := UnlistedRoleMessage("Courier"); strings.Contains(message, "Did you mean") || !strings.Contains(message, "avara_clinic_roles") {
		t.Error(message)
	}
}
