package profile

import (
	"strings"
	"testing"
)

func TestLikelyRole(t *testing.T) {
	for want, titles := range map[string][]string{
		"Registered Nurse":    {"RN", "R.N.", "Staff RN II", "Registered Nurse (RN)", "Radiology RN - PRN"},
		"Nurse Practitioner":  {"NP", "FNP-C", "Nurse Practitioner II"},
		"Physician Assistant": {"PA-C", "Physician's Assistant"},
		"Radiologist":         {"Neuroradiologist", "Interventional Radiologist", "Radiolgist", "Raidologist", "Radiologest", "Locum Radiologist"},
		"Imaging Technologist": {
			"Rad Tech", "MRI Technologist", "Lead CT/MRI Tech", "X-Ray Technician", "Sonographer", "RT(R)(CT)",
			"Diagnostic Medical Sonographer", "Nuclear Medicine Technologist", "Technologist, MRI",
		},
		"Front Desk Operator": {"Receptionist", "front desk", "Patient Access Representative"},
		"IT Administrator":    {"Systems Administrator"},
		"": {
			"", "RT", "LPN", "Nurse", "Manager", "Admin", "Tech", "Audiologist", "Hepatologist", "Physicist", "Radiologist Assistant",
			"Radiation Therapist", "Surgical Tech", "Chief of Staff", "Mother", strings.Repeat("RN ", 100),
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
