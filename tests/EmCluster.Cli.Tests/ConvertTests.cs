namespace EmCluster.Cli.Tests;

public sealed class ConvertTests : IDisposable
{
    private const string Sheet = "Site;Period (s);Rho;Phase;Tx re;Tx im\na/1;0,5;100;-135;0,1;0\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_folder_becomes_tables_and_EDI_and_a_broken_file_is_flagged()
    {
        folder.Write("in/sheet.txt", Sheet);
        folder.Write("in/broken.edi", ">HEAD\n");
        var run = await Tool.RunAsync(folder, "convert", "in", "-o", "out/s.csv", "--tippers", "out/t.csv", "--edi", "out");

        Assert.Equal(3, run.Status);
        Assert.Contains("in/broken.edi", run.Errors, StringComparison.Ordinal);
        Assert.Contains("reversed dipole", run.Errors, StringComparison.Ordinal);
        Assert.Equal(["a_1.edi", "s.csv", "t.csv"], folder.List("out"));
        Assert.Equal(
            "station,line,x,y,z,azimuth,length,source,frequency,component,rho_a,rho_a_error,phase,phase_error\r\n"
            + "a/1,,,,,,,,2,xy,100,,-135,\r\n",
            folder.Read("out/s.csv"));
    }

    [Fact]
    public async Task A_field_table_and_the_sources_of_its_job_become_data_for_MARE2DEM()
    {
        folder.Write("fields.csv", "source,receiver,frequency,x,y,z,ey_re,ey_im\ntx,r1,8,4000,0,0,0,2e-7\n");
        folder.Write("job.json", """{ "sources": [{ "name": "tx", "type": "wire", "points": [[0, -500], [0, 500]], "current": 2 }] }""");
        var run = await Tool.RunAsync(folder, "convert", "fields.csv", "--sources", "job.json", "--strike", "90", "--mare2dem", "d.emdata");

        // 2e-7 V/m for a moment of 2000 A·m, along the strike.
        Assert.Equal(0, run.Status);
        Assert.Matches(@"0\.100 +0\.0000 +0\.0000 +1000\.000 edipole tx", folder.Read("d.emdata"));
        Assert.Matches(@"-4000\.000 +0\.100 +-90\.0000", folder.Read("d.emdata"));
        Assert.Matches(@"28 +1 +1 +1 +-10 +\S+\n +24 +1 +1 +1 +90 ", folder.Read("d.emdata"));
    }

    [Fact]
    public async Task A_file_is_read_in_the_encoding_that_a_flag_names()
    {
        File.WriteAllBytes(folder["in.csv"], [.. "station,f,rho\n"u8, 0xCF, 0xCA, .. ",1,5"u8]);
        var run = await Tool.RunAsync(folder, "convert", "in.csv", "--encoding", "windows-1251", "-o", "out.csv");
        Assert.Contains("\nПК,", folder.Read("out.csv"), StringComparison.Ordinal);
        Assert.DoesNotContain("UTF-8", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_input_is_never_overwritten_even_through_a_link_and_no_other_output_is_touched()
    {
        folder.Write("in/sheet.csv", Sheet);
        folder.Write("out/s.csv", "earlier");
        Directory.CreateSymbolicLink(folder["link"], folder["in"]);
        var run = await Tool.RunAsync(folder, "convert", "in/sheet.csv", "-o", "out/s.csv", "--tippers", "link/sheet.csv");

        Assert.Equal(2, run.Status);
        Assert.Equal((Sheet, "earlier"), (folder.Read("in/sheet.csv"), folder.Read("out/s.csv")));
        Assert.Equal(["s.csv"], folder.List("out"));
    }
}
