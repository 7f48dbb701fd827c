using System.CommandLine;

return new RootCommand("Calibrated wind-gust fields from a weather model, terrain and stations.").Parse(args).Invoke();
