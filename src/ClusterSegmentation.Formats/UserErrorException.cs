namespace ClusterSegmentation.Formats;

/// <summary>A fault in the usage or the input. The message names the file, the place and the remedy, and is shown as it is.</summary>
internal class UserErrorException(string message, Exception? inner = null) : Exception(message, inner);
