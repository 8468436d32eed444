"""The installed package, against the command that EMCLUSTER names and a node of it on loopback."""
import io
import os
import socket
import subprocess
import tempfile
import unittest
from contextlib import redirect_stderr
from pathlib import Path
from unittest import mock

import numpy
import pandas

import emcluster
from emcluster.jobs import Job

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
KEY = "the-key-of-the-python-tests"


def half_space(**more):
    return {
        "kind": "simulate",
        "earth": {"layers": [{"resistivity": numpy.float32(100)}]},
        "sources": [{"name": "p", "type": "plane-wave"}],
        "receivers": [{"name": "s", "x": 0, "y": 0}],
        "frequencies": numpy.logspace(0, 2, 3),
        **more,
    }


class Scratch(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))


class Anywhere:
    """What holds both on this machine and on a cluster."""

    def test_a_dict_with_arrays_and_a_frame_gives_the_half_spaces_resistivity_under_the_names_as_they_were(self):
        names = ["007", "NA", "=A1", "Пикет 1"]
        stations = pandas.DataFrame({"name": names, "x": range(4), "y": 0})
        shares = []
        job = half_space(receivers={"file": "dätä/s.csv"}, title="<b>\"mine\"")
        results = self.run_job(job, files={"dätä/s.csv": stations}, progress=shares.append)

        soundings = results["soundings"]
        self.assertEqual(names * 3, list(soundings.station))
        numpy.testing.assert_allclose(soundings[["rho_a", "phase"]], [[100, 45]] * 12, rtol=1e-8)
        self.assertEqual((1, False), (shares[-1], results.flagged))
        self.assertRegex(results._repr_html_(), r'^<iframe sandbox="allow-scripts" [^<>]*srcdoc="[^<>"]*mine[^<>"]*"></iframe>$')
        folder = results.folder
        del results
        self.assertFalse(folder.exists())

    def test_a_job_file_with_comments_finds_its_data_and_keeps_its_results(self):
        with redirect_stderr(io.StringIO()) as shown:
            results = self.run_job(EXAMPLES / "invert-loop-loop/job.json", self.folder / "out")
        self.assertIn("] 100 %\n", shown.getvalue())
        self.assertEqual(["fitted"], list(emcluster.Results(self.folder / "out")["fit"].status.unique()))
        self.assertEqual(["job.json", "fields.csv"], [file["name"] for file in results.summary["inputs"]])

    def test_a_dicts_paths_start_from_the_folder_and_its_warnings_are_issued(self):
        (self.folder / "s.csv").write_bytes("name,x,y\nRío,0,0".encode("cp1252"))
        with self.assertWarnsRegex(emcluster.JobWarning, "not UTF-8"):
            results = self.run_job(half_space(receivers={"file": "s.csv"}), folder=self.folder, progress=False)
        self.assertEqual({"Río"}, set(results["fields"].receiver))

    def test_bad_input_names_its_place(self):
        with self.assertRaisesRegex(emcluster.InputError, r"earth.layers\[0\].resistivity"):
            self.run_job(half_space(earth={"layers": [{"resistivity": -1}]}))


class LocalTests(Scratch, Anywhere):
    run_job = staticmethod(emcluster.run)

    def test_a_missing_command_says_how_to_name_it(self):
        with self.assertRaisesRegex(emcluster.EmClusterError, "set EMCLUSTER"):
            emcluster.run(half_space(), command=self.folder / "none")

    def test_only_the_files_that_a_job_names_go_with_it(self):
        for name in "edi/a.edi", "edi/.hidden", "b.AVG", "b.stn", "c.stn", "notes.txt", "smooth/x.csv":
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).touch()
        text = b'{ "title": "notes.txt", /* "notes.txt" */ "model": "smooth", "Data": ["./edi", "*.avg", "http://x,]",], }'
        self.assertEqual({"edi/a.edi", "b.AVG", "b.stn"}, set(Job(text, self.folder).inputs()))


class ClusterTests(Scratch, Anywhere):
    @classmethod
    def setUpClass(cls):
        cls.data = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        command = [os.environ["EMCLUSTER"], "serve", "--urls", "http://127.0.0.1:0", "--data", cls.data, "--store", cls.data / "store"]
        variables = {**os.environ, "EMCLUSTER_API_KEY": KEY, "EMCLUSTER_LOG_LEVEL": "none"}
        node = cls.enterClassContext(subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=variables))
        cls.addClassCleanup(node.terminate)
        cls.url = node.stdout.readline().split()[-1]

        # Bound and not listening, so the port is ours and refuses connections.
        dead = cls.enterClassContext(socket.socket())
        dead.bind(("127.0.0.1", 0))
        cls.cluster = emcluster.Cluster(f"http://127.0.0.1:{dead.getsockname()[1]},{cls.url}", KEY)
        cls.run_job = staticmethod(cls.cluster.run)

    def test_a_lost_result_is_waited_for_again(self):
        job = self.cluster.submit(half_space())
        expected = job.results(progress=False)["fields"]
        next((self.data / "store/jobs" / job.id).glob("*-fields.csv.0")).unlink()
        with self.assertWarnsRegex(emcluster.JobWarning, "computed again"):
            pandas.testing.assert_frame_equal(expected, job.results(progress=False)["fields"])

    def test_a_file_with_another_hash_is_never_kept_nor_a_users_file_replaced(self):
        job = emcluster.Cluster(self.url, KEY, patience=0).submit(half_space())
        status = job.status(wait=30)
        status["fileDetails"][0]["sha256"] = "0" * 64
        with mock.patch.object(job, "status", return_value=status), self.assertRaisesRegex(emcluster.EmClusterError, "SHA-256"):
            job.results(self.folder, progress=False)
        self.assertEqual([], list(self.folder.iterdir()))

        (self.folder / "fields.csv").write_text("mine")
        with self.assertRaisesRegex(emcluster.InputError, "would be overwritten"):
            job.results(self.folder, progress=False)

    def test_a_job_is_listed_cancelled_and_deleted_with_the_key_alone(self):
        earth = {"layers": [{"resistivity": 100}], "blocks": [{"x": [-100, 100], "z": [50, 150], "resistivity": 1}]}
        job = self.cluster.submit(half_space(earth=earth, frequencies=numpy.linspace(1, 100, 1000)))
        job.cancel()
        with self.assertRaisesRegex(emcluster.EmClusterError, "cancelled"):
            self.cluster.job(job.id).results()
        with self.assertRaisesRegex(emcluster.EmClusterError, "API key"):
            emcluster.Cluster(self.url, "wrong").jobs()
        self.assertIn(job.id, [status["id"] for status in self.cluster.jobs()])
        job.delete()
        self.assertNotIn(job.id, [status["id"] for status in self.cluster.jobs()])
