"""Our analysis model as a workbook in the Structural Analysis Format (SAF), release 2.2.0."""
